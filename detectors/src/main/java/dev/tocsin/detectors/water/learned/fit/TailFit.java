package dev.tocsin.detectors.water.learned.fit;

import dev.tocsin.detectors.water.Relation;
import dev.tocsin.detectors.water.Relation.Tail;
import dev.tocsin.detectors.water.learned.MovingWindowTest;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.apache.commons.math3.stat.StatUtils;

/**
 * Sets a test's limit from the body of its block maxima: the tail starts at their median, and its spread is their
 * interquartile range. Faults in a quarter of the blocks move neither much. Only what comes {@link #COMMONPLACE} times
 * over raises the limit further.
 */
final class TailFit {
    /** One episode or two may be faults. This many are a habit of the plant. */
    static final int COMMONPLACE = 3;

    /** A drifting sensor is livelier in some seasons than its history shows, so its spread is at least this share. */
    private static final double DRIFTING_SPREAD = 0.8;
    /** Episodes that would raise a limit by less than this are left to its spread. */
    private static final double LEAST_RAISE = 1.1;

    private static final int NORMAL_BLOCKS = 400;
    private static final int MOST_NORMAL_SAMPLES = 4_000_000;
    /** The score that the commonplace episode has, going by its rank among the blocks. */
    private static final double COMMONPLACE_SCORE = new NormalDistribution(null, 0, 1)
            .inverseCumulativeProbability(1 - COMMONPLACE / (HistoryBlocks.COUNT + 1.0));

    private final boolean[] follows;
    /** The tails of normal white noise. No relation's may be lower, however calm its history was. */
    private final List<Tail> least = new ArrayList<>();

    /**
     * A test's tail.
     *
     * @param raise the factor by which the episodes lifted its start
     * @param episodes the rows at which they peaked; empty if none did
     */
    record Fitted(Tail tail, double raise, List<Integer> episodes) {}

    TailFit(boolean[] follows) {
        this.follows = follows;
        int block = follows.length / HistoryBlocks.COUNT;
        int blocks = Math.min(NORMAL_BLOCKS, MOST_NORMAL_SAMPLES / block);
        float[] noise = new float[blocks * block];
        boolean[] unbroken = new boolean[noise.length];
        Random random = new Random(1);
        for (int i = 0; i < noise.length; i++) {
            noise[i] = (float) random.nextGaussian();
            unbroken[i] = i > 0;
        }
        float[] weights = weights(noise);
        for (int window = 0; window < Relation.WINDOWS; window++) {
            double[] means = means(weights, window, unbroken);
            double[] peaks = new double[blocks];
            Arrays.setAll(peaks, i -> MovingWindowTest.sigmas(StatUtils.max(means, i * block, block)));
            least.add(new Tail(StatUtils.percentile(peaks, 50), interquartileRange(peaks), true));
        }
    }

    static float[] weights(float[] z) {
        float[] weights = new float[z.length];
        for (int row = 0; row < z.length; row++) {
            weights[row] = MovingWindowTest.weight(z[row]);
        }
        return weights;
    }

    /** A window's mean weight at every row. */
    double[] means(float[] weights, int window) {
        return means(weights, window, follows);
    }

    private static double[] means(float[] weights, int window, boolean[] follows) {
        double[] means = new double[weights.length];
        for (int row = 0, usable = 0; row < means.length; row++) {
            usable = follows[row] ? Math.min(usable + 1, MovingWindowTest.length(window)) : 1;
            for (int age = 0; age < usable; age++) {
                means[row] += weights[row - age];
            }
            means[row] /= MovingWindowTest.length(window);
        }
        return means;
    }

    Fitted fit(double[] means, int window, HistoryBlocks blocks, boolean drifts) {
        int[] rows = blocks.peaks(means);
        double[] peaks = Arrays.stream(rows)
                .mapToDouble(row -> MovingWindowTest.sigmas(means[row]))
                .toArray();
        Tail normal = least.get(window);
        double start = Math.max(StatUtils.percentile(peaks, 50), normal.start());
        double spread = Math.max(
                Math.min(interquartileRange(peaks), start),
                Math.max(normal.spread(), drifts ? DRIFTING_SPREAD * start : 0));
        List<Integer> episodes = episodes(peaks, LEAST_RAISE * start + COMMONPLACE_SCORE * spread);
        if (episodes.size() < COMMONPLACE) {
            return new Fitted(tail(start, spread), 1, List.of());
        }
        double raised = peaks[episodes.get(COMMONPLACE - 1)] - COMMONPLACE_SCORE * spread;
        return new Fitted(
                tail(raised, Math.max(spread, normal.spread() * raised / normal.start())),
                raised / start,
                episodes.stream().map(block -> rows[block]).toList());
    }

    /** The highest block of each unbroken run of blocks over a height, highest first. */
    private static List<Integer> episodes(double[] peaks, double height) {
        List<Integer> episodes = new ArrayList<>();
        for (int block = 0; block < peaks.length; block++) {
            if (peaks[block] <= height) {
                continue;
            }
            if (block == 0 || peaks[block - 1] <= height) {
                episodes.add(block);
            } else if (peaks[block] > peaks[episodes.get(episodes.size() - 1)]) {
                episodes.set(episodes.size() - 1, block);
            }
        }
        episodes.sort(Comparator.comparingDouble(block -> -peaks[block]));
        return episodes;
    }

    private static Tail tail(double start, double spread) {
        return new Tail(TrainingSet.tidy(start), TrainingSet.tidy(spread), true);
    }

    private static double interquartileRange(double[] values) {
        return StatUtils.percentile(values, 75) - StatUtils.percentile(values, 25);
    }
}
