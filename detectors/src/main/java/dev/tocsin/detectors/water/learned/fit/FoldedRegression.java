package dev.tocsin.detectors.water.learned.fit;

import dev.tocsin.detectors.water.Gauge;
import dev.tocsin.detectors.water.Relation;
import dev.tocsin.detectors.water.Relation.Term;
import dev.tocsin.detectors.water.learned.FeatureVector;
import dev.tocsin.detectors.water.learned.RelationPredictor;
import dev.tocsin.detectors.water.learned.RelationResiduals;
import java.time.Duration;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Fits each channel's relations, and tests every fold of the history with relations that were fitted on the others. */
final class FoldedRegression {
    private static final int FOLDS = 8;
    private static final int MOST_TRAINING_VALUES = 6_000_000;
    private static final int MOST_TRAINING_ROWS = 30_000;
    private static final Duration SHORTEST_FOR_DAILY_TERMS = Duration.ofDays(7);

    private final TrainingSet survey;
    private final ZoneId zone;
    private final int channels;
    private final int rows;
    private final int size;
    private final boolean daily;
    private final SortedMap<Integer, double[]> training = new TreeMap<>();
    private final List<FeatureMoments> folds = new ArrayList<>();

    private enum Shape {
        DYNAMIC,
        STATIC,
        RANGE
    }

    private record Slot(int channel, Shape shape) {}

    /** The {@code odd} rows are tested, but not learned from. */
    FoldedRegression(TrainingSet survey, ZoneId zone, BitSet odd) {
        this.survey = survey;
        this.zone = zone;
        this.channels = survey.gauges.size();
        this.rows = survey.times.length;
        this.daily = survey.period.multipliedBy(rows).compareTo(SHORTEST_FOR_DAILY_TERMS) >= 0
                && survey.period.toHours() < 12 / Relation.HARMONICS;
        FeatureVector features = new FeatureVector(survey.gauges, zone);
        this.size = features.values.length;
        int[] complete = survey.completeRows()
                .filter(row -> !odd.get(row) && !odd.get(row - 1))
                .toArray();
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
            training.subMap(foldStart(fold), foldStart(fold + 1)).values().forEach(moments::add);
            folds.add(moments);
        }
    }

    private int foldStart(int fold) {
        return (int) ((long) fold * rows / FOLDS);
    }

    /** Each relation with its held-out residuals. They are in the order of the channels, and a channel's range is last. */
    List<ResidualHistory> run() {
        List<Slot> all = IntStream.range(0, channels)
                .boxed()
                .flatMap(channel -> Stream.of(Shape.values()).map(shape -> new Slot(channel, shape)))
                .toList();
        List<Relation> fitted = fitWithout(FOLDS, all);
        int[] useful = IntStream.range(0, all.size())
                .filter(i -> isUseful(all.get(i), fitted.get(i)))
                .toArray();
        List<Slot> slots = Arrays.stream(useful).mapToObj(all::get).toList();
        BitSet starts = new BitSet();
        IntStream.range(0, FOLDS).forEach(fold -> starts.set(foldStart(fold)));
        List<ResidualHistory> histories = Arrays.stream(useful)
                .mapToObj(i -> new ResidualHistory(survey, fitted.get(i), starts))
                .toList();
        for (int fold = 0; fold < FOLDS; fold++) {
            test(fold, fitWithout(fold, slots), histories);
        }
        return histories;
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
        seen.subMap(foldStart(fold), foldStart(fold + 1)).clear();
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

    /** Runs a fold as the detector would. */
    private void test(int fold, List<Relation> relations, List<ResidualHistory> histories) {
        RelationResiduals residuals =
                new RelationResiduals(survey.gauges, zone, RelationPredictor.of(relations, channels));
        double[] unrounded = new double[channels];
        int from = foldStart(fold);
        int first = Math.max(0, from - 1);
        for (int row = first; row < foldStart(fold + 1); row++) {
            residuals.update(survey.times[row], survey.readings[row], row > first && survey.follows[row], unrounded);
            for (int i = 0; row >= from && i < histories.size(); i++) {
                histories.get(i).set(row, residuals.z[i], residuals.deviations[i], residuals.sure[i]);
            }
        }
    }
}
