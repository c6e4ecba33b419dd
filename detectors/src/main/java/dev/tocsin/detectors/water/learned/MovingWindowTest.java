package dev.tocsin.detectors.water.learned;

import dev.tocsin.detectors.Internal;

/**
 * The moving-window test of a relation, shared by the fit and the detector.
 *
 * <p>A residual z weighs log(1 + z²/9), as it does in a Student's t likelihood, so one wild sample cannot fill a long
 * window. A window's statistic is the mean weight, but no more than the newest weight: it falls as soon as an attack ends.
 */
@Internal
public final class MovingWindowTest {
    public static final int LONGEST = 12;
    /** An incident closes after this many samples with no alarm. */
    public static final int QUIET = 6;

    private static final int[] LENGTHS = {1, 4, LONGEST};
    private static final double DEGREES = 9;

    private MovingWindowTest() {}

    public static int length(int window) {
        return LENGTHS[window];
    }

    public static float weight(double z) {
        return (float) Math.log1p(z * z / DEGREES);
    }

    /** The residual, in standard deviations, that has this weight. */
    public static double sigmas(double weight) {
        return Math.sqrt(DEGREES * Math.expm1(Math.max(0, Math.min(weight, 100))));
    }

    public static double statistic(double sum, int window, double newest) {
        return Math.min(sum / LENGTHS[window], newest);
    }
}
