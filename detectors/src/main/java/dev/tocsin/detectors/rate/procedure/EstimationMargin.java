package dev.tocsin.detectors.rate.procedure;

/**
 * How much to widen a learned standard deviation so that a fleet of series keeps its budget.
 *
 * <p>False alarms come at a rate of about exp(−L), where L is the log of the ARL. If the learned variance is W times
 * the true one, is widened by a factor f, and the learned mean is off by m, the rate is about exp(−L f W (1 − m/k)),
 * with k half the shift. That is convex in both errors, so the unlucky series outweigh the lucky ones. The margin is
 * the f at which its average over W (χ²) and m (Gaussian) is exp(−L) again.
 */
final class EstimationMargin {
    /** The degrees of freedom of the warm-up's variance, less what clipping its outliers costs. */
    private static final double DEGREES = 0.9 * BaselineWarmUp.SAMPLES;

    /** Errors of the mean are followed to this many standard errors. */
    private static final int ERRORS = 4;

    private static final double WIDEST = 16;
    private static final int HALVINGS = 10;

    private EstimationMargin() {}

    /** The factor for the standard deviation; {@code shift} is in standard deviations and at least 1. */
    static double of(double arl, double shift, boolean meanLearned, boolean deviationLearned) {
        double exponent = Math.log(arl);
        // A test for a huge shift acts on single samples, like one for the shift that it just catches in one.
        double reference = Math.max(1, Math.min(shift, Math.sqrt(2 * exponent))) / 2;
        double error = meanLearned ? 1 / (reference * Math.sqrt(BaselineWarmUp.SAMPLES)) : 0;
        double low = 1;
        double high = WIDEST;
        for (int i = 0; i < HALVINGS; i++) {
            double factor = Math.sqrt(low * high);
            if (meanRate(exponent * factor, error, deviationLearned) * arl > 1) {
                low = factor;
            } else {
                high = factor;
            }
        }
        return Math.sqrt(high);
    }

    private static double meanRate(double exponent, double error, boolean deviationLearned) {
        double rate = 0;
        for (int m = -ERRORS; m <= ERRORS; m++) {
            double own = exponent * (1 - m * error);
            double averaged = deviationLearned ? DEGREES / 2 * Math.log1p(2 * own / DEGREES) : own;
            rate += Math.exp(-m * m / 2.0 - averaged);
        }
        return rate / Math.sqrt(2 * Math.PI);
    }
}
