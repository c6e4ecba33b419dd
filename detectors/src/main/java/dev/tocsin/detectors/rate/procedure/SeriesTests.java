package dev.tocsin.detectors.rate.procedure;

import dev.tocsin.detectors.rate.design.TestDesign;
import java.util.List;

/**
 * What one series is tested for.
 *
 * @param mean the normal rate, in packets/s
 * @param deviation the standard deviation that the tests assume, any margin included
 * @param designs the test for a rise, the test for a drop, or both in that order
 */
record SeriesTests(double mean, double deviation, List<TestDesign> designs) {
    /** Keeps a squared score finite, and sums of them too. */
    private static final double LARGEST_SCORE = 1e60;

    /** A rate in standard deviations from the mean. */
    double score(double rate) {
        return Math.max(-LARGEST_SCORE, Math.min(LARGEST_SCORE, (rate - mean) / deviation));
    }

    double rate(double score) {
        return Math.max(0, mean + score * deviation);
    }
}
