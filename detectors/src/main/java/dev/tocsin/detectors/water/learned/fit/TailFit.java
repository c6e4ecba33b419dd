package dev.tocsin.detectors.water.learned.fit;

import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.water.Relation;
import dev.tocsin.detectors.water.Relation.Tail;
import dev.tocsin.detectors.water.RelationFit;
import dev.tocsin.detectors.water.learned.MovingWindowTest;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Fits each window's tail to the peaks of a relation's held-out weights, and scores the history with all of them. Each
 * fold is scored with tails from the other folds, so the scores are those of data that neither stage has seen.
 */
@Internal
public final class TailFit {
    private static final int LONGEST_BLOCK = 48;
    private static final int MOST_PEAKS = 20;
    private static final int NORMAL_SERIES = 10;

    /** The highest score of any test at each row. */
    public final double[] scores;
    /** The channel whose test that was. */
    final int[] culprits;

    private final boolean[] follows;
    private final int block;
    private final int blocks;
    /** The tails of normal white noise. No relation's may be lower, however calm its history was. */
    private final List<Tail> least = new ArrayList<>();

    public TailFit(boolean[] follows) {
        this.follows = follows;
        this.scores = new double[follows.length];
        this.culprits = new int[follows.length];
        this.block = Math.min(LONGEST_BLOCK, follows.length / (2 * MOST_PEAKS));
        this.blocks = Math.floorDiv(follows.length + block - 1, block);
        Random random = new Random(1);
        for (int window = 0; window < Relation.WINDOWS; window++) {
            double start = 0;
            double spread = 0;
            for (int series = 0; series < NORMAL_SERIES; series++) {
                float[] weights = new float[follows.length];
                for (int i = 0; i < weights.length; i++) {
                    weights[i] = MovingWindowTest.weight(random.nextGaussian());
                }
                Tail tail = tail(peaks(sums(weights, window), window), any -> true, new Tail(0, 1e-9));
                start += tail.start() / NORMAL_SERIES;
                spread += tail.spread() / NORMAL_SERIES;
            }
            least.add(new Tail(start, spread));
        }
    }

    /** Adds a relation's tests to the scores, and returns its tails for the whole history. */
    public List<Tail> add(int channel, float[] weights) {
        List<Tail> tails = new ArrayList<>();
        for (int window = 0; window < Relation.WINDOWS; window++) {
            double[] sums = sums(weights, window);
            double[] peaks = peaks(sums, window);
            for (int fold = 0; fold < RelationFit.FOLDS; fold++) {
                int from = RelationFit.foldStart(fold, weights.length);
                int to = RelationFit.foldStart(fold + 1, weights.length);
                Tail tail = tail(peaks, b -> (b + 1) * block <= from || b * block >= to, least.get(window));
                for (int row = from; row < to; row++) {
                    double score = tail.score(MovingWindowTest.statistic(sums[row], window, weights[row]));
                    if (score > scores[row]) {
                        scores[row] = score;
                        culprits[row] = channel;
                    }
                }
            }
            tails.add(tail(peaks, any -> true, least.get(window)));
        }
        return tails;
    }

    /** The rows where the score peaks, highest first. Peaks nearer than an incident's quiet time would be one incident. */
    public int[] excursions() {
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

    private double[] sums(float[] weights, int window) {
        double[] sums = new double[weights.length];
        for (int row = 0, usable = 0; row < sums.length; row++) {
            usable = follows[row] ? Math.min(usable + 1, MovingWindowTest.length(window)) : 1;
            for (int age = 0; age < usable; age++) {
                sums[row] += weights[row - age];
            }
        }
        return sums;
    }

    private double[] peaks(double[] sums, int window) {
        double[] peaks = new double[blocks];
        for (int row = 0; row < sums.length; row++) {
            peaks[row / block] = Math.max(peaks[row / block], sums[row] / MovingWindowTest.length(window));
        }
        return peaks;
    }

    /** Peaks over threshold: the maximum-likelihood exponential tail of the highest blocks. */
    private Tail tail(double[] peaks, IntPredicate usable, Tail floor) {
        double[] sorted = IntStream.range(0, blocks)
                .filter(usable)
                .mapToDouble(b -> peaks[b])
                .sorted()
                .toArray();
        int first = sorted.length - Math.min(MOST_PEAKS, blocks / 4);
        double start = sorted[first - 1];
        double spread = Arrays.stream(sorted, first, sorted.length).average().orElseThrow() - start;
        return new Tail(
                TrainingSet.tidy(Math.max(start, floor.start())), TrainingSet.tidy(Math.max(spread, floor.spread())));
    }
}
