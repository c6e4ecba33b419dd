package dev.tocsin.detectors.water;

import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.baseline.Gaussian;
import java.util.Comparator;
import java.util.List;
import org.apache.commons.numbers.gamma.Erfc;

/**
 * How a fit's tests behaved on clean history that the fit did not see. Any budget is turned into a threshold from this.
 *
 * @param samples the length of that history
 * @param peaks the highest score of each separate excursion, highest first
 * @param blocks the number of blocks that the limits come from, over all tests; 0 in a model of version 1, whose
 *     threshold is extrapolated from the peaks
 */
public record HeldOut(long samples, List<Double> peaks, int blocks) {
    /**
     * The history may use one part in so many of the budget. The rest is kept for what it could not show: other seasons,
     * ageing pumps and drifting sensors.
     */
    @Internal
    public static final int HEADROOM = 10;

    /** The rank above which peaks are too few to count and are taken from an exponential tail. */
    private static final int TAIL_RANK = 20;
    /** The highest peaks may be faults in the history, so the tail is fitted as if they were no higher than this one. */
    private static final int CENSORED_RANK = 3;

    private static final double MARGIN = 0.01;

    public HeldOut {
        peaks = peaks.stream().sorted(Comparator.reverseOrder()).toList();
        if (samples < 1) {
            throw new InputException("the number of samples must be above zero");
        }
        if (blocks < 0) {
            throw new InputException("the number of blocks must not be below zero");
        }
    }

    /** The record of a model of version 1. */
    public HeldOut(long samples, List<Double> peaks) {
        this(samples, peaks, 0);
    }

    /** Whether each relation's limits stand on their own, as they do from version 2. */
    @Internal
    public boolean hasOwnLimits() {
        return blocks > 0;
    }

    /**
     * The threshold for one false alarm in so many samples. With limits of their own, the highest score of a test in a
     * block is taken as standard normal. The peaks can lower that threshold but never raise it, so that the episodes of one
     * channel do not deafen the others.
     */
    @Internal
    public double threshold(double budgetSamples) {
        double whole = samples / budgetSamples;
        double allowed = Math.max(whole / HEADROOM, Double.MIN_NORMAL);
        double fitted =
                allowed >= TAIL_RANK ? peak(allowed) : peak(TAIL_RANK) + spread() * Math.log(TAIL_RANK / allowed);
        double threshold = hasOwnLimits()
                ? Math.min(fitted, Gaussian.limit(blocks / allowed))
                : Math.max(fitted, peak(Math.floor(whole) + 1));
        return Math.max(0, threshold) + MARGIN;
    }

    /** The number of false alarms that a threshold gives on the history. */
    @Internal
    public long alarms(double threshold) {
        return peaks.stream().filter(peak -> peak >= threshold).count();
    }

    /** The mean number of samples between false alarms on data like the history: counted, or from the tail. */
    @Internal
    public double meanSamples(double threshold) {
        double tail = TAIL_RANK * Math.exp((peak(TAIL_RANK) - threshold) / spread());
        double count = threshold > peak(TAIL_RANK) ? tail : (double) Math.max(TAIL_RANK, alarms(threshold));
        if (hasOwnLimits()) {
            double normal = blocks * Erfc.value(threshold / Math.sqrt(2)) / 2;
            count = Math.max(Math.min(count, normal), (double) alarms(threshold));
        }
        return samples / Math.max(count, 1e-100);
    }

    /** The longest budget, in samples, whose threshold lies within what the history has shown. */
    @Internal
    public double longestBudget() {
        return (double) samples / HEADROOM;
    }

    /** Scores are scaled so that one test's tail has a spread of 1, and the highest of many cannot have less. */
    private double spread() {
        double excess = 0;
        for (int rank = 1; rank < TAIL_RANK; rank++) {
            excess += peak(Math.max(rank, CENSORED_RANK)) - peak(TAIL_RANK);
        }
        return Math.max(1, excess / (TAIL_RANK - CENSORED_RANK));
    }

    private double peak(double rank) {
        return peaks.isEmpty() ? 0 : peaks.get((int) Math.min(Math.ceil(rank), peaks.size()) - 1);
    }
}
