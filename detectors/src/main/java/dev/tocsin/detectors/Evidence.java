package dev.tocsin.detectors;

/**
 * The numbers behind the latest verdict. For a kind with channels, the last four describe the channel most implicated.
 * Every number is held within ±1e30, because a flood overflows a likelihood ratio and SIEMs store single precision.
 *
 * @param statistic the statistic nearest to its threshold; at an alarm, its value before any restart
 * @param threshold that statistic's threshold
 * @param observed what was measured
 * @param expected what a normal series would show
 * @param low the bottom of the range of normal single measurements
 * @param high the top of that range
 */
public record Evidence(double statistic, double threshold, double observed, double expected, double low, double high) {
    private static final double LIMIT = 1e30;

    public Evidence {
        statistic = bounded(statistic);
        threshold = bounded(threshold);
        observed = bounded(observed);
        expected = bounded(expected);
        low = bounded(low);
        high = bounded(high);
    }

    private static double bounded(double value) {
        if (Double.isNaN(value)) {
            throw new IllegalArgumentException("evidence must be a number");
        }
        return Math.max(-LIMIT, Math.min(LIMIT, value));
    }
}
