package dev.tocsin.detectors.baseline;

import org.apache.commons.math3.special.Erf;

/** What theory needs of a threshold when the noise is Gaussian. */
public final class Gaussian {
    private Gaussian() {}

    /** The number of standard deviations that one value in {@code samples} exceeds; at least 1. */
    public static double limit(double samples) {
        return Math.max(1, Math.sqrt(2) * Erf.erfcInv(2 / Math.min(Math.max(2, samples), 1e15)));
    }

    /**
     * The same limit when the standard deviation is an estimate with these degrees of freedom: Student's quantile, by
     * the approximation of Wallace, "Bounds on normal approximations to Student's and the chi-square distributions".
     */
    public static double widened(double limit, double freedom) {
        double degrees = Math.max(1, freedom);
        return Math.sqrt(degrees * (Math.exp(Math.min(50, limit * limit / (degrees - 0.5))) - 1));
    }
}
