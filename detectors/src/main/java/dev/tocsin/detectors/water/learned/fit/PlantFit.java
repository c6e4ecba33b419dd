package dev.tocsin.detectors.water.learned.fit;

import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.water.HeldOut;
import dev.tocsin.detectors.water.LearnedPlant;
import dev.tocsin.detectors.water.PeriodResampler;
import dev.tocsin.detectors.water.Relation;
import dev.tocsin.detectors.water.Relation.Tail;
import dev.tocsin.detectors.water.learned.MovingWindowTest;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** Turns held-out residuals into a plant: which relations stay, which follow their level, and what limits each gets. */
@Internal
public final class PlantFit {
    /** A level is followed if that cuts the error by this many times what chance would, going by the number of rows. */
    private static final double DRIFT_SHOWS = 2.5;
    /** A relation stays if it halves the variance that the channel's own level leaves. Less is mostly shared drift. */
    private static final double WORTH_KEEPING = Math.sqrt(0.5);
    /** A level is followed this many times as far as it strayed in all but a hundredth of the history. */
    private static final double REACH = 4;
    /** A row with this score would bend the least squares, so the relations are fitted again without it. */
    private static final double ODD_SCORE = 20;

    private static final int MOST_PEAKS = 1000;

    final TrainingSet survey;
    /** The rows that the relations were not fitted to. */
    final BitSet odd = new BitSet();

    final List<ChannelSummary> channels = new ArrayList<>();
    /** The highest score of any test at each row. */
    final double[] scores;
    /** The channel whose test that was. */
    final int[] culprits;

    private final ZoneId zone;
    private final TailFit tails;
    private final List<HistoryBlocks> blocks;
    private final List<Relation> relations = new ArrayList<>();

    /**
     * How a channel was fitted.
     *
     * @param best its relation with the smallest error
     * @param error that relation's root mean square error
     * @param explained the share of the channel's variance that it predicts
     * @param raised its tests whose limits were raised by episodes
     */
    record ChannelSummary(Relation best, double error, double explained, List<TailFit.Fitted> raised) {}

    /** A relation's residuals against the level that suits it. */
    private static final class Choice {
        final ResidualHistory history;
        final boolean drifts;
        final float[] z;

        Choice(ResidualHistory history, boolean drifts, float[] z) {
            this.history = history;
            this.drifts = drifts;
            this.z = z;
        }
    }

    private PlantFit(TrainingSet survey, ZoneId zone) {
        this.survey = survey;
        this.zone = zone;
        this.scores = new double[survey.times.length];
        this.culprits = new int[survey.times.length];
        this.tails = new TailFit(survey.follows);
        this.blocks = IntStream.range(0, survey.gauges.size())
                .mapToObj(channel -> new HistoryBlocks(survey, channel))
                .toList();
    }

    public static PlantFit of(TrainingSet survey, ZoneId zone) {
        PeriodResampler.requireValid(survey.period);
        PlantFit fit = new PlantFit(survey, zone);
        List<ResidualHistory> histories = fit.regress();
        for (int channel = 0; channel < survey.gauges.size(); channel++) {
            int own = channel;
            fit.addChannel(histories.stream()
                    .filter(history -> history.relation.channel() == own)
                    .toList());
        }
        return fit;
    }

    private List<ResidualHistory> regress() {
        List<ResidualHistory> histories = new FoldedRegression(survey, zone, odd).run();
        for (ResidualHistory history : histories) {
            double[] weights = tails.means(TailFit.weights(history.fixed()), 0);
            Tail tail = tails.fit(weights, 0, blocks.get(history.relation.channel()), false)
                    .tail();
            IntStream.range(0, weights.length)
                    .filter(row -> tail.score(weights[row]) > ODD_SCORE)
                    .forEach(odd::set);
        }
        if (survey.completeRows().filter(odd::get).count()
                > survey.completeRows().count() / 4) {
            odd.clear();
        }
        if (odd.isEmpty()) {
            return histories;
        }
        return new FoldedRegression(survey, zone, odd).run();
    }

    /** Takes a channel's relations, of which its range is the last. */
    private void addChannel(List<ResidualHistory> histories) {
        Choice range = choose(histories.get(histories.size() - 1), false);
        List<TailFit.Fitted> raised = new ArrayList<>();
        Relation best = range.history.relation;
        double least = Double.POSITIVE_INFINITY;
        for (ResidualHistory history : histories) {
            boolean isRange = history == range.history;
            // What a channel's last value leaves of its drift is small in the history, and grows as the drift goes on.
            Choice choice = isRange ? range : choose(history, range.drifts && history.relation.usesLastValue());
            if (isRange || typicalError(choice) <= WORTH_KEEPING * typicalError(range)) {
                Relation relation = withLimits(choice, raised);
                relations.add(relation);
                double square = history.meanSquare(choice.z, odd);
                best = square < least ? relation : best;
                least = Math.min(least, square);
            }
        }
        double variance = range.history.meanSquare(range.history.fixed(), odd);
        channels.add(new ChannelSummary(
                best, Math.sqrt(least), variance > 0 ? Math.max(0, 1 - least / variance) : 0, raised));
    }

    private Choice choose(ResidualHistory history, boolean mustDrift) {
        int channel = history.relation.channel();
        float[] fixed = history.fixed();
        float[] followed = history.followed();
        boolean drifts = isContinuous(channel)
                && (mustDrift
                        || blocks.get(channel).typical(row -> followed[row])
                                < (1 - DRIFT_SHOWS / Math.sqrt(fixed.length))
                                        * blocks.get(channel).typical(row -> fixed[row]));
        return new Choice(history, drifts, drifts ? followed : fixed);
    }

    /** A typical block says nothing of a switch, or of a pump that seldom runs. */
    private boolean isContinuous(int channel) {
        return !survey.gauges.get(channel).discrete() && !blocks.get(channel).isMostlyStill();
    }

    private double typicalError(Choice choice) {
        return blocks.get(choice.history.relation.channel()).typical(row -> choice.history.error(choice.z, row));
    }

    /** The noise is cut to that of a typical block, so that drift and odd episodes do not count as noise. */
    private Relation withLimits(Choice choice, List<TailFit.Fitted> raised) {
        Relation relation = choice.history.relation;
        HistoryBlocks own = blocks.get(relation.channel());
        double typical = own.typical(row -> choice.z[row]);
        double factor = typical > 0 && isContinuous(relation.channel()) ? Math.min(1, typical) : 1;
        float[] weights = TailFit.weights(choice.history.rescaled(choice.z, factor));
        List<Tail> fitted = new ArrayList<>();
        for (int window = 0; window < Relation.WINDOWS; window++) {
            double[] means = tails.means(weights, window);
            TailFit.Fitted test = tails.fit(means, window, own, choice.drifts);
            fitted.add(test.tail());
            if (!test.episodes().isEmpty()) {
                raised.add(test);
            }
            for (int row = 0; row < scores.length; row++) {
                double score = test.tail().score(Math.min(means[row], weights[row]));
                culprits[row] = score > scores[row] ? relation.channel() : culprits[row];
                scores[row] = Math.max(scores[row], score);
            }
        }
        return new Relation(
                relation.channel(),
                relation.constant(),
                relation.terms(),
                TrainingSet.tidy(factor * relation.noise()),
                relation.leastNoise(),
                relation.regimes(),
                fitted,
                choice.drifts ? TrainingSet.tidy(REACH * choice.history.levelQuantile(choice.z, 0.99)) : 0);
    }

    public LearnedPlant plant() {
        List<Double> peaks = Arrays.stream(excursions())
                .limit(MOST_PEAKS)
                .mapToObj(row -> Math.ceil(100 * scores[row]) / 100)
                .toList();
        long moving = relations.stream()
                .filter(relation -> !survey.gauges.get(relation.channel()).isConstant())
                .count();
        HeldOut heldOut =
                new HeldOut(scores.length, peaks, HistoryBlocks.COUNT * Relation.WINDOWS * (int) Math.max(1, moving));
        return new LearnedPlant(survey.period, zone, survey.gauges, relations, heldOut);
    }

    /** The rows where the score peaks, highest first. Peaks nearer than an incident's quiet time would be one incident. */
    int[] excursions() {
        return IntStream.range(0, scores.length)
                .filter(row -> scores[row] > 0
                        && IntStream.range(
                                        Math.max(0, row - MovingWindowTest.QUIET),
                                        Math.min(scores.length, row + MovingWindowTest.QUIET + 1))
                                .allMatch(
                                        near -> near < row ? scores[near] < scores[row] : scores[near] <= scores[row]))
                .boxed()
                .sorted(Comparator.comparingDouble(row -> -scores[row]))
                .mapToInt(Integer::intValue)
                .toArray();
    }
}
