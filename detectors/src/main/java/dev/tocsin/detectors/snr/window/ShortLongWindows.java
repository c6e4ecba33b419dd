package dev.tocsin.detectors.snr.window;

import dev.tocsin.detectors.snr.Decibels;
import dev.tocsin.detectors.state.Fields;
import dev.tocsin.detectors.state.Pages;

/**
 * The paper's metric Z, over a short window of the last K frames and a long one of the last M:
 *
 * <pre>
 * min      Z = long mean / short minimum                                  (1)
 * max-min  Z = D - long mean of D, with D = short maximum - short minimum (2)
 * avg      Z = (long mean - short mean) / long mean                       (3)
 * </pre>
 *
 * Until a window is full it holds the frames so far. Real links report an SNR of zero or less, where the ratios break,
 * so both terms of (1) and the divisor of (3) count as at least 1 dB.
 */
final class ShortLongWindows {
    static final double LEAST_DIVISOR_DB = 1;

    private final WindowMetric metric;
    private final SlidingSum recent;

    /** Of SNR, or of D for max-min. */
    private final SlidingSum usual;

    private final SlidingMinimum lowest;
    private final SlidingMinimum highestNegated;
    private double observedDb;

    ShortLongWindows(WindowMetric metric, int shortWindow, int longWindow, Pages pages) {
        this.metric = metric;
        this.recent = new SlidingSum(pages, shortWindow);
        this.usual = new SlidingSum(pages, longWindow);
        this.lowest = new SlidingMinimum(pages, shortWindow);
        this.highestNegated = new SlidingMinimum(pages, shortWindow);
    }

    /** Takes a frame and returns Z. */
    double add(double snrDb) {
        long snr = Decibels.toSteps(snrDb);
        long least = metric == WindowMetric.AVG ? 0 : slide(lowest, 1, snr);
        long range = metric == WindowMetric.MAX_MIN ? -slide(highestNegated, -1, snr) - least : 0;
        recent.add(snr);
        usual.add(metric == WindowMetric.MAX_MIN ? range : snr);
        observedDb = metric == WindowMetric.AVG
                ? recent.meanDb()
                : Decibels.mean(metric == WindowMetric.MIN ? least : range, 1);
        double usualDb = usual.meanDb();
        return switch (metric) {
            case MIN -> Math.max(LEAST_DIVISOR_DB, usualDb) / Math.max(LEAST_DIVISOR_DB, observedDb);
            case MAX_MIN -> observedDb - usualDb;
            case AVG -> (usualDb - observedDb) / Math.max(LEAST_DIVISOR_DB, usualDb);
        };
    }

    private long slide(SlidingMinimum minimum, int sign, long snr) {
        if (recent.isFull()) {
            minimum.remove(sign * recent.oldest());
        }
        return minimum.add(sign * snr);
    }

    /** The short window's minimum, range or mean. */
    double observedDb() {
        return observedDb;
    }

    /** The long window's mean, of SNR or of its range. */
    double usualDb() {
        return usual.meanDb();
    }

    /** The short window's mean SNR. */
    double recentDb() {
        return recent.meanDb();
    }

    void transfer(Fields fields) {
        recent.transfer(fields);
        usual.transfer(fields);
        lowest.transfer(fields);
        highestNegated.transfer(fields);
    }
}
