package dev.tocsin.detectors.rate.auto;

import dev.tocsin.detectors.state.Fields;
import dev.tocsin.detectors.state.PagedLongs;
import dev.tocsin.detectors.state.Pages;

/**
 * The thresholds that a series had under version 1 of the state. That version kept no block maxima, so these stay as a
 * floor for the two days in which the first are gathered. Each is a float in the upper half of a long.
 */
final class ReleasedThresholds {
    private static final int LENGTH = 32;

    /** Where version 1 kept the threshold of each statistic's nearest kin. It had one for all runs. */
    private static final int[] PLACES = {0, 2, 8, 10, 20, 22, 28, 28};

    private final PagedLongs page;
    private int samplesLeft;

    ReleasedThresholds(Pages pages) {
        page = pages.longs(LENGTH);
    }

    void keepFor(double samples) {
        samplesLeft = (int) Math.min(samples, Integer.MAX_VALUE);
    }

    void count(int samples) {
        samplesLeft = Math.max(0, samplesLeft - samples);
    }

    double floor(RateStatistic statistic) {
        return samplesLeft == 0 ? 0 : Float.intBitsToFloat((int) (page.get(PLACES[statistic.index()]) >>> 32));
    }

    void transfer(Fields fields) {
        samplesLeft = fields.of(samplesLeft);
    }
}
