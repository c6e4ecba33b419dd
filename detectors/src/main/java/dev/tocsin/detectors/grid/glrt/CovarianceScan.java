package dev.tocsin.detectors.grid.glrt;

import dev.tocsin.detectors.state.PagedDoubles;

/**
 * The corrected GLRT statistic for a change in the covariance of one group of residuals: (8), (11), (12) and (13) of
 * Barros, Venkategowda and Werner, "Quickest detection of stochastic false data injection attacks with unknown
 * parameters". It is pointed at one group's state at a time, which is a row of records:
 *
 * <pre>
 * all samples | the change point of the last alarm | a record for each of the {@link ChangePointCandidates}
 * record: count n (0 if unused) | log det of the mean of x xᵀ | the lower triangle of the sum of x xᵀ
 * </pre>
 *
 * A change point's record covers the samples before it, so the ones after it are a difference of two sums.
 */
final class CovarianceScan {
    private static final int ALL = 0;
    private static final int PINNED = 1;
    private static final int FIRST_CANDIDATE = 2;
    private static final int SUMS = 2;
    /** No variance counts as less, so that a residual that is stuck leaves the logarithms finite. */
    private static final double LEAST_VARIANCE = 1e-12;

    private final GlrtDesign design;
    private final PagedDoubles state;
    private final double[] all;
    private final double[] work;
    private int base;
    private int best;
    private double rise;
    private double bestRise;

    CovarianceScan(GlrtDesign design, PagedDoubles state) {
        this.design = design;
        this.state = state;
        all = new double[design.entries()];
        work = new double[design.entries()];
    }

    /** The length of one group's state. */
    static int length(GlrtDesign design) {
        return (FIRST_CANDIDATE + design.candidates.slots()) * (SUMS + design.entries());
    }

    void select(int group) {
        base = group * length(design);
    }

    private int at(int record) {
        return base + record * (SUMS + all.length);
    }

    double count() {
        return state.get(at(ALL));
    }

    boolean hasLearned() {
        return count() > design.learningSamples();
    }

    /** The mean variance of the group's residuals. */
    double variance() {
        double trace = 0;
        for (int i = 0; i < design.size; i++) {
            trace += state.get(at(ALL) + SUMS + i * (i + 3) / 2);
        }
        return Math.max(LEAST_VARIANCE, trace / design.size / Math.max(1, count()));
    }

    void add(double[] x) {
        double count = count();
        if (count > design.size) {
            copy(ALL, FIRST_CANDIDATE + design.candidates.slotOf((long) count));
        }
        int entry = 0;
        for (int i = 0; i < design.size; i++) {
            for (int j = 0; j <= i; j++, entry++) {
                all[entry] = (count == 0 ? 0 : state.get(at(ALL) + SUMS + entry)) + x[i] * x[j];
                state.set(at(ALL) + SUMS + entry, all[entry]);
                work[entry] = all[entry];
            }
        }
        state.set(at(ALL), count + 1);
        state.set(at(ALL) + 1, logDeterminant(count + 1));
    }

    /** The statistic of the design's strategy, right after {@link #add}. */
    double statistic() {
        double highest = 0;
        bestRise = 0;
        best = ALL;
        for (int record = FIRST_CANDIDATE; record < FIRST_CANDIDATE + design.candidates.slots(); record++) {
            double statistic = statisticAt(record, design.strategy == GlrtDesign.Strategy.EARLY);
            if (statistic > highest) {
                highest = statistic;
                bestRise = rise;
                best = record;
            }
        }
        return design.strategy == GlrtDesign.Strategy.LATE && bestRise <= 0 ? 0 : highest;
    }

    /** Whether the change point of the last alarm has now reached this statistic; if so it becomes the best. */
    double pinnedStatistic(double toBeBest) {
        double statistic = statisticAt(PINNED, design.strategy != GlrtDesign.Strategy.BILATERAL);
        if (statistic >= toBeBest) {
            best = PINNED;
            bestRise = rise;
        }
        return statistic;
    }

    private double statisticAt(int record, boolean onlyRises) {
        int start = at(record);
        double before = state.get(start);
        double after = count() - before;
        if (before == 0 || after <= design.size) {
            return 0;
        }
        for (int entry = 0; entry < work.length; entry++) {
            work[entry] = all[entry] - state.get(start + SUMS + entry);
        }
        double logBefore = state.get(start + 1);
        double logAfter = logDeterminant(after);
        rise = logAfter - logBefore;
        if (onlyRises && rise <= 0) {
            return 0;
        }
        double logAll = state.get(at(ALL) + 1);
        double plain = before * (logAll - logBefore) + after * (logAll - logAfter);
        return Math.max(0, 2 * all.length * plain / design.mean(before, after));
    }

    /** Of the sums in {@link #work} over their count, by an LDLᵀ factorisation in place. */
    private double logDeterminant(double count) {
        double log = 0;
        double product = 1;
        for (int j = 0; j < design.size; j++) {
            int diagonal = j * (j + 3) / 2;
            double pivot = Math.max(work[diagonal], LEAST_VARIANCE * (count + all[diagonal] / 100));
            for (int i = j + 1; i < design.size; i++) {
                int row = i * (i + 1) / 2;
                double factor = work[row + j] / pivot;
                for (int k = j + 1; k <= i; k++) {
                    work[row + k] -= factor * work[k * (k + 1) / 2 + j];
                }
            }
            product *= pivot / count;
            if (product > 1e200 || product < 1e-200) {
                log += Math.log(product);
                product = 1;
            }
        }
        return log + Math.log(product);
    }

    /** The number of samples since the best change point. */
    double run() {
        return count() - state.get(at(best));
    }

    /** The ratio of the standard deviations after and before the best change point. */
    double deviationRatio() {
        return Math.exp(bestRise / (2 * design.size));
    }

    /** Keeps the best change point, unless an earlier alarm's is still kept, and drops the other candidates. */
    void pin() {
        if (state.get(at(PINNED)) == 0) {
            copy(best, PINNED);
        }
        dropFrom(FIRST_CANDIDATE);
    }

    void unpin() {
        state.set(at(PINNED), 0);
    }

    /** Forgets the samples after the best change point, or all of them if too few came before it. */
    void rewind() {
        copy(best, ALL);
        dropFrom(count() < design.learningSamples() ? ALL : PINNED);
    }

    void clear() {
        dropFrom(ALL);
    }

    private void dropFrom(int first) {
        for (int record = first; record < FIRST_CANDIDATE + design.candidates.slots(); record++) {
            state.set(at(record), 0);
        }
    }

    private void copy(int from, int to) {
        for (int i = 0; i < SUMS + all.length; i++) {
            state.set(at(to) + i, state.get(at(from) + i));
        }
    }
}
