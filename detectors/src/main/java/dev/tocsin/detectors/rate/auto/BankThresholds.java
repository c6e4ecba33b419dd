package dev.tocsin.detectors.rate.auto;

import dev.tocsin.detectors.baseline.Peaks;
import dev.tocsin.detectors.state.Fields;
import dev.tocsin.detectors.state.PagedLongs;
import dev.tocsin.detectors.state.Pages;

/**
 * The thresholds of the bank. They live in one page, which few samples change. Each watch has two longs there:
 *
 * <pre>
 * threshold (float) | the least height worth noting (float)
 * the peak of the present excursion (float) | its stamp
 * </pre>
 */
final class BankThresholds {
    /** A threshold is rewritten only when it moves by this share, so that a review seldom changes the page. */
    private static final double TOLERANCE = 1.0 / 128;

    private final PagedLongs heads;
    private final Peaks peaks;
    /** A bit for each watch that has ever had a peak. The lists of the others are never touched. */
    private int occupied;

    BankThresholds(Pages pages) {
        heads = pages.longs(2 * RateStatistic.WATCHES);
        peaks = new Peaks(pages.longs(RateStatistic.WATCHES * Peaks.KEPT));
    }

    double value(int watch) {
        return upper(heads.get(2 * watch));
    }

    /** Notes a statistic's next value, and gives its threshold. */
    double observe(int watch, double statistic, int stamp) {
        long head = heads.get(2 * watch);
        if (statistic > lower(head) && statistic > upper(heads.get(2 * watch + 1))) {
            heads.set(2 * watch + 1, pair(statistic, stamp));
        }
        return upper(head);
    }

    /** Ends the watch's excursion if the statistic is back under half of its peak. */
    void settle(int watch, double statistic) {
        long pending = heads.get(2 * watch + 1);
        if (pending != 0 && statistic <= upper(pending) / 2) {
            peaks.add(watch, upper(pending), (int) pending);
            occupied |= 1 << watch;
            drop(watch);
        }
    }

    /** Leaves the watch's present excursion out of its history. */
    void drop(int watch) {
        heads.set(2 * watch + 1, 0);
    }

    /** See {@link Peaks#threshold}. */
    void review(int watch, double theory, int now, double span, double budget) {
        boolean known = hasPeaks(watch);
        double limit = known ? peaks.threshold(watch, theory, now, span, budget) : theory;
        double notable = Math.max(Peaks.NOTABLE * theory, known ? peaks.height(watch, Peaks.KEPT - 1) : 0);
        long head = heads.get(2 * watch);
        if (Math.abs(limit - upper(head)) > TOLERANCE * limit
                || Math.abs(notable - lower(head)) > TOLERANCE * notable) {
            heads.set(2 * watch, pair(limit, Float.floatToRawIntBits((float) notable)));
        }
    }

    double habit(int watch) {
        return hasPeaks(watch) ? peaks.habit(watch) : 0;
    }

    void forget(int watch, long tags) {
        if (hasPeaks(watch)) {
            peaks.forget(watch, tags);
        }
    }

    private boolean hasPeaks(int watch) {
        return (occupied >>> watch & 1) != 0;
    }

    private static long pair(double upper, int lower) {
        return (long) Float.floatToRawIntBits((float) upper) << 32 | Integer.toUnsignedLong(lower);
    }

    private static float upper(long pair) {
        return Float.intBitsToFloat((int) (pair >>> 32));
    }

    private static float lower(long pair) {
        return Float.intBitsToFloat((int) pair);
    }

    void transfer(Fields fields) {
        occupied = fields.of(occupied);
    }
}
