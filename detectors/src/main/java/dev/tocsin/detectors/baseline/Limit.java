package dev.tocsin.detectors.baseline;

import dev.tocsin.detectors.state.Fields;
import dev.tocsin.detectors.state.PagedLongs;

/** The threshold of one statistic: the larger of what theory needs and what the statistic's own past peaks demand. */
public final class Limit {
    /** The longs that one limit takes in its array. */
    public static final int PEAKS = 16;

    private static final int TAG_BITS = 6;
    private static final int TAG_MASK = (1 << TAG_BITS) - 1;
    private static final int TICK_SHIFT = 5;

    private final PagedLongs peaks;
    private final int first;
    private final int spacing;

    private float value = Float.MAX_VALUE;
    private float pending;
    private int pendingStamp;
    private int sincePending;

    public Limit(PagedLongs peaks, int index, int spacing) {
        this.peaks = peaks;
        this.first = index * PEAKS;
        this.spacing = spacing;
    }

    public double value() {
        return value;
    }

    public static int stamp(long sample, int tag) {
        return (int) (sample >>> TICK_SHIFT) << TAG_BITS | tag;
    }

    public void observe(double statistic, int stamp, boolean inIncident) {
        if (statistic > pending) {
            pending = (float) statistic;
            pendingStamp = stamp;
            sincePending = 0;
        } else if (sincePending < spacing) {
            sincePending++;
        } else if (!inIncident) {
            endExcursion();
        }
    }

    public void endExcursion() {
        int rank = PEAKS - 1;
        if (pending > height(rank)) {
            for (; rank > 0 && height(rank - 1) < pending; rank--) {
                peaks.set(first + rank, peaks.get(first + rank - 1));
            }
            peaks.set(
                    first + rank, (long) Float.floatToRawIntBits(pending) << 32 | Integer.toUnsignedLong(pendingStamp));
        }
        dropExcursion();
    }

    public void dropExcursion() {
        pending = 0;
        sincePending = 0;
    }

    public void forget(long tags) {
        keep(0, Double.POSITIVE_INFINITY, tags);
    }

    public void review(double theory, int stamp, double span, double budget) {
        int count = keep(stamp, span, 0);
        int top = 0;
        for (int rank = Math.min(count, 3) - 1; rank >= 0 && top == 0; rank--) {
            if (rank + 1 < 3.0 && height(rank) > 2.0 * Math.max(theory, height(rank + 1))) {
                top = rank + 1;
            }
        }
        double allowed = span / budget;
        int tail = Math.min(8, count - 1);
        double demand = 0;
        if (tail >= 1) {
            double base = height(tail), q = base, sum = 0, at = 0;
            for (int rank = tail - 1; rank >= 0; rank--) {
                q = Math.min(height(rank), (rank < top ? 1.5 : 100.0) * Math.max(q, theory));
                sum += q - base;
                if (rank == (int) allowed) at = q;
            }
            demand = base + sum / tail * Math.log((tail + 1) / allowed);
            demand = Math.max(demand, at * 1.05);
        }
        value = (float) Math.min(Float.MAX_VALUE, Math.max(theory, demand));
    }

    private int keep(int stamp, double span, long tags) {
        int kept = 0;
        int rank = 0;
        for (long peak; rank < PEAKS && (peak = peaks.get(first + rank)) != 0; rank++) {
            long age = (long) (((stamp | TAG_MASK) - (int) peak) >>> TAG_BITS) << TICK_SHIFT;
            if (age <= span + (1 << TICK_SHIFT) && (tags >>> (peak & TAG_MASK) & 1) == 0) {
                if (kept < rank) {
                    peaks.set(first + kept, peak);
                }
                kept++;
            }
        }
        for (int empty = kept; empty < rank; empty++) {
            peaks.set(first + empty, 0);
        }
        return kept;
    }

    private float height(int rank) {
        return Float.intBitsToFloat((int) (peaks.get(first + rank) >>> 32));
    }

    public void transfer(Fields fields) {
        value = fields.of(value);
        pending = fields.of(pending);
        pendingStamp = fields.of(pendingStamp);
        sincePending = fields.of(sincePending);
    }
}
