package dev.tocsin.detectors.series.counter;

import dev.tocsin.detectors.state.Fields;

/** What is known of a counter's width, and the arithmetic of a 32-bit one. */
final class CounterWidth {
    static final double RANGE = 0x1p32;

    /** Over more turns than this, the least change in the rate makes their number a guess. */
    private static final double MOST_TURNS = 4;

    private boolean wide;
    private boolean wrapped;

    /** A signed 32-bit reading as the unsigned one with the same bits. */
    static double unsigned(double reading) {
        return reading < 0 && reading >= -RANGE / 2 ? reading + RANGE : reading;
    }

    /** Whether an unsigned reading is the largest of a type, which agents send for "unknown". */
    static boolean isAllOnes(double count) {
        return count == RANGE - 1 || count == RANGE / 2 - 1 || count == 0x1p63 || count == 0x1p64;
    }

    /** Notes the end of a step that gave a rate. */
    void believe(double count, boolean fell) {
        wide |= count >= RANGE || count < 0;
        wrapped |= fell;
    }

    boolean is32Bits() {
        return wrapped && !wide;
    }

    /**
     * The packets of a step if the counter was not reset, or NaN if no wrap explains it. A sum of 32-bit counters is
     * wider than they are, and wraps as they do.
     */
    double packets(double from, double to, double seconds, RecentRate recent) {
        double least = to < from ? to - from + RANGE : to - from;
        double expected = recent.expected() * seconds;
        if (is32Bits() && to < RANGE && expected > RANGE / 2) {
            double nearest = least + RANGE * Math.max(0, Math.rint((expected - least) / RANGE));
            if (expected < MOST_TURNS * RANGE
                    && Math.abs(nearest - expected) < RANGE / 4
                    && (expected > RANGE || recent.isUsual(nearest / seconds))) {
                return nearest;
            } else if (expected > 2 * RANGE) {
                return Double.NaN;
            }
        }
        // A small fall is a stale reading far more often than it is almost a whole turn.
        boolean stale = to < from && least > RANGE * 15 / 16 && !recent.isUsual(least / seconds);
        return least > 0 && !stale ? least : Double.NaN;
    }

    void transfer(Fields fields) {
        wide = fields.of(wide);
        wrapped = fields.of(wrapped);
    }
}
