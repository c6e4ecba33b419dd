package dev.tocsin.detectors.rate.design;

import java.util.HashMap;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.analysis.solvers.BrentSolver;

/** Inverts the ARL: finds the threshold, in logarithms, that meets a budget. */
final class ThresholdSearch {
    /** The relative error allowed in the ARL. */
    private static final double TOLERANCE = 1e-6;

    /** Rounding blurs the ARL by about this much over the variance of log Λ. */
    private static final double BLUR = 1e-14;

    private static final int MOST_STEPS = 500;

    /** No budget needs a sample further than this many deviations from the mean. */
    private static final double FARTHEST_SCORE = 14;

    private ThresholdSearch() {}

    /** The threshold that one sample passes once in so many. A statistic that remembers anything needs a higher one. */
    static double ofSingleSamples(LikelihoodRatio ratio, double arl) {
        IncrementLaw normal = IncrementLaw.normal(ratio);
        UnivariateFunction excess = score -> Math.log(Math.max(Double.MIN_NORMAL, normal.beyond(score)) * arl);
        return ratio.log(new BrentSolver(1e-15, 1e-13, TOLERANCE / 100)
                .solve(MOST_STEPS, excess, Math.max(ratio.vertex(), -FARTHEST_SCORE), FARTHEST_SCORE));
    }

    /**
     * The least threshold, not below {@code least}, at which a rising function reaches this ARL. The search steps up from
     * {@code least} as if the ARL were proportional to the threshold, which it soon is.
     */
    static double find(DoubleUnaryOperator arlAt, double arl, double least, double spread) {
        Map<Double, Double> known = new HashMap<>();
        UnivariateFunction excess =
                logThreshold -> known.computeIfAbsent(logThreshold, at -> Math.log(arlAt.applyAsDouble(at) / arl));
        double tolerance = Math.max(TOLERANCE, BLUR / (spread * spread));
        double low = least;
        double high = least;
        for (double boldness = 1.05; excess.value(high) < -tolerance; boldness *= 2) {
            low = high;
            high += Math.min(boldness * -excess.value(high), Math.log(arl) + 1);
        }
        return low == high || excess.value(high) < tolerance
                ? high
                : new BrentSolver(1e-15, TOLERANCE * Math.min(1, spread) / 100, tolerance)
                        .solve(MOST_STEPS, excess, low, high);
    }
}
