package dev.tocsin.detectors.water;

import dev.tocsin.detectors.Budget;
import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.water.Relation.Term;
import dev.tocsin.detectors.water.learned.FeatureVector;
import dev.tocsin.detectors.water.learned.MovingWindowTest;
import dev.tocsin.detectors.water.learned.RelationPredictor;
import dev.tocsin.detectors.water.learned.RelationResiduals;
import dev.tocsin.detectors.water.learned.fit.FeatureMoments;
import dev.tocsin.detectors.water.learned.fit.FitReport;
import dev.tocsin.detectors.water.learned.fit.ForwardRegression;
import dev.tocsin.detectors.water.learned.fit.RegimeFit;
import dev.tocsin.detectors.water.learned.fit.TailFit;
import dev.tocsin.detectors.water.learned.fit.TrainingRows;
import dev.tocsin.detectors.water.learned.fit.TrainingSet;
import java.time.Duration;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Learns a {@link LearnedPlant} from attack-free history: {@link #add} every sample, then call {@link #fit}.
 *
 * <p>A channel gets up to three relations. The dynamic one uses the previous sample too, and sees a change the moment it
 * starts. The static one does not, so a lasting offset cannot hide in it. The third is the channel's own range.
 *
 * <p>The history is cut into consecutive folds. Each is tested with relations chosen and fitted on the others, and all
 * limits come from those tests.
 */
public final class RelationFit {
    @Internal
    public static final int FOLDS = 8;

    private static final int MOST_TRAINING_VALUES = 6_000_000;
    private static final int MOST_TRAINING_ROWS = 30_000;
    private static final int MOST_PEAKS = 1000;
    private static final Duration SHORTEST_FOR_DAILY_TERMS = Duration.ofDays(7);

    private final TrainingRows history = new TrainingRows();

    /**
     * A fitted plant.
     *
     * @param report lines that say how well each channel is explained, and what the history can promise
     */
    public record Result(LearnedPlant plant, List<String> report) {}

    private enum Shape {
        DYNAMIC,
        STATIC,
        RANGE
    }

    private record Slot(int channel, Shape shape) {}

    /** Takes a sample. Those of different keys are taken as separate stretches of one plant's history. */
    public void add(String key, Sample sample) {
        history.add(key, sample);
    }

    /** Fits the plant, or throws {@link InputException}. The budget changes only the report. */
    public Result fit(ZoneId zone, Budget budget) {
        return new Run(new TrainingSet(history), zone).result(budget);
    }

    @Internal
    public static int foldStart(int fold, int rows) {
        return (int) ((long) fold * rows / FOLDS);
    }

    private static final class Run {
        private final TrainingSet survey;
        private final ZoneId zone;
        private final int channels;
        private final int rows;
        private final int size;
        private final boolean daily;
        private final SortedMap<Integer, double[]> training = new TreeMap<>();
        private final List<FeatureMoments> folds = new ArrayList<>();

        Run(TrainingSet survey, ZoneId zone) {
            this.survey = survey;
            this.zone = zone;
            this.channels = survey.gauges.size();
            this.rows = survey.times.length;
            PeriodResampler.requireValid(survey.period);
            this.daily = survey.period.multipliedBy(rows).compareTo(SHORTEST_FOR_DAILY_TERMS) >= 0
                    && survey.period.toHours() < 12 / Relation.HARMONICS;
            FeatureVector features = new FeatureVector(survey.gauges, zone);
            this.size = features.values.length;
            int[] complete = survey.completeRows().toArray();
            // Thinned at random, because a fixed stride could fall in step with the day.
            double share = (double) Math.min(MOST_TRAINING_ROWS, MOST_TRAINING_VALUES / size) / complete.length;
            Random random = new Random(1);
            for (int row : complete) {
                if (random.nextDouble() < share) {
                    features.setTime(survey.times[row]);
                    for (int i = 0; i < channels; i++) {
                        features.setNow(i, survey.readings[row][i], 0, 0);
                        features.setPrevious(i, survey.readings[row - 1][i], 0, 0);
                    }
                    training.put(row, features.values.clone());
                }
            }
            for (int fold = 0; fold < FOLDS; fold++) {
                FeatureMoments moments = new FeatureMoments(size);
                training.subMap(foldStart(fold, rows), foldStart(fold + 1, rows))
                        .values()
                        .forEach(moments::add);
                folds.add(moments);
            }
        }

        Result result(Budget budget) {
            List<Slot> all = IntStream.range(0, channels)
                    .boxed()
                    .flatMap(channel -> Stream.of(Shape.values()).map(shape -> new Slot(channel, shape)))
                    .toList();
            List<Relation> fitted = fitWithout(FOLDS, all);
            int[] useful = IntStream.range(0, all.size())
                    .filter(i -> isUseful(all.get(i), fitted.get(i)))
                    .toArray();
            List<Slot> slots = Arrays.stream(useful).mapToObj(all::get).toList();

            float[][] weights = new float[slots.size()][rows];
            double[] errors = new double[slots.size()];
            for (int fold = 0; fold < FOLDS; fold++) {
                test(fold, fitWithout(fold, slots), weights, errors);
            }
            TailFit tails = new TailFit(survey.follows);
            List<Relation> relations = new ArrayList<>();
            for (int i = 0; i < useful.length; i++) {
                relations.add(
                        fitted.get(useful[i]).withTails(tails.add(slots.get(i).channel(), weights[i])));
            }
            List<Double> peaks = Arrays.stream(tails.excursions())
                    .limit(MOST_PEAKS)
                    .mapToObj(row -> Math.ceil(100 * tails.scores[row]) / 100)
                    .toList();
            LearnedPlant plant =
                    new LearnedPlant(survey.period, zone, survey.gauges, relations, new HeldOut(rows, peaks));
            return new Result(plant, new FitReport(survey, plant, errors, tails).lines(budget));
        }

        private static boolean isUseful(Slot slot, Relation relation) {
            return switch (slot.shape()) {
                case DYNAMIC ->
                    relation.terms().stream().anyMatch(term -> term.form().isPrevious());
                case STATIC -> !relation.terms().isEmpty();
                case RANGE -> true;
            };
        }

        /** Fits on every fold but one; {@link #FOLDS} leaves none out. */
        private List<Relation> fitWithout(int fold, List<Slot> slots) {
            FeatureMoments moments = new FeatureMoments(size);
            IntStream.range(0, FOLDS).filter(other -> other != fold).forEach(other -> moments.add(folds.get(other)));
            SortedMap<Integer, double[]> seen = new TreeMap<>(training);
            seen.subMap(foldStart(fold, rows), foldStart(fold + 1, rows)).clear();
            ForwardRegression regression = new ForwardRegression(survey, moments);
            RegimeFit regimes = new RegimeFit(survey, seen);
            List<Relation> relations = new ArrayList<>();
            for (Slot slot : slots) {
                Relation relation = regression.fit(slot.channel(), position -> allows(slot, position));
                relations.add(relation.terms().isEmpty() ? relation : regimes.addTo(relation));
            }
            return relations;
        }

        private boolean allows(Slot slot, int position) {
            Term term = FeatureVector.term(0, position, channels);
            if (slot.shape() == Shape.RANGE || term.form().isDaily()) {
                return slot.shape() != Shape.RANGE && daily;
            }
            Gauge source = survey.gauges.get(term.source());
            if (source.isConstant() || (source.discrete() && term.form().isSquared())) {
                return false;
            }
            return term.form().isPrevious() ? slot.shape() == Shape.DYNAMIC : term.source() != slot.channel();
        }

        /** Runs a fold as the detector would, noting each relation's weights and its sum of squared errors. */
        private void test(int fold, List<Relation> relations, float[][] weights, double[] errors) {
            RelationResiduals residuals =
                    new RelationResiduals(survey.gauges, zone, RelationPredictor.of(relations, channels));
            double[] unrounded = new double[channels];
            int from = foldStart(fold, rows);
            int first = Math.max(0, from - 1);
            for (int row = first; row < foldStart(fold + 1, rows); row++) {
                residuals.update(
                        survey.times[row], survey.readings[row], row > first && survey.follows[row], unrounded);
                boolean complete = training.containsKey(row);
                for (int i = 0; row >= from && i < weights.length; i++) {
                    weights[i][row] = MovingWindowTest.weight(residuals.z[i]);
                    double error = residuals.z[i] * residuals.deviations[i];
                    errors[i] += complete ? error * error / training.size() : 0;
                }
            }
        }
    }
}
