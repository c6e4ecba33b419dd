package dev.tocsin.detectors.baseline;

import dev.tocsin.detectors.state.PagedLongs;

/**
 * The highest peaks that each of a series' statistics has reached, and the threshold that they demand for a budget.
 *
 * <p>Each list holds {@link #KEPT} longs, highest first, then zeros:
 *
 * <pre>
 * height (32 bits, a float) | the sample's number / 32 (26, wrapping) | the caller's tag (6)
 * </pre>
 */
public final class Peaks {
    /** The longs that one list takes. */
    public static final int KEPT = 16;

    /** The highest tag. */
    public static final int LAST_TAG = 63;

    /** Peaks under this share of theory's threshold say nothing about the tail, and need not be added. */
    public static final double NOTABLE = 0.6;

    private static final int TAG_BITS = 6;
    private static final int TICK_SHIFT = 5;
    /** Half of what a stamp can count, so that a peak expires before its age wraps. */
    private static final double LONGEST_SPAN = 1 << 30;

    /** So many peaks can be attacks. One more of their size is a habit. */
    private static final int MOST_ATTACKS = 2;
    /** An attack stands this many times above every other peak, and above theory's threshold. */
    private static final double GAP = 2;
    /** Where other peaks defy theory too, the attacks may be their tail, and lift the threshold across half of the gap. */
    private static final double WARINESS = (1 + GAP) / 2;
    /** The peaks that the tail is fitted to: few enough to be the tail, and well short of the holes that expiry leaves. */
    private static final int TAIL = 6;
    /** The most that the fit may add to the highest peak per e-fold of rarity: as for a tail with four moments. */
    private static final double STEEPEST = 0.25;
    /** Keeps a series that saturates, as a full link does, from touching its threshold each time. */
    private static final double MARGIN = 1.05;

    private final PagedLongs lists;

    public Peaks(PagedLongs lists) {
        this.lists = lists;
    }

    /** When a peak came, with a tag from 0 to {@link #LAST_TAG} by which it can be forgotten. */
    public static int stamp(long sample, int tag) {
        return (int) (sample >>> TICK_SHIFT) << TAG_BITS | tag;
    }

    /** Adds the peak of one excursion. */
    public void add(int list, float height, int stamp) {
        int rank = KEPT - 1;
        if (height > height(list, rank)) {
            for (; rank > 0 && height(list, rank - 1) < height; rank--) {
                lists.set(list * KEPT + rank, lists.get(list * KEPT + rank - 1));
            }
            lists.set(list * KEPT + rank, (long) Float.floatToRawIntBits(height) << 32 | Integer.toUnsignedLong(stamp));
        }
    }

    /** The height of the peak of this rank, from 0 for the highest; 0 if there is none. */
    public float height(int list, int rank) {
        return rank < KEPT ? Float.intBitsToFloat((int) (lists.get(list * KEPT + rank) >>> 32)) : 0;
    }

    /** The highest peak that cannot be an attack. */
    public float habit(int list) {
        return height(list, MOST_ATTACKS);
    }

    /** Forgets the peaks whose tag is a set bit of {@code tags}. */
    public void forget(int list, long tags) {
        keep(list, 0, Double.POSITIVE_INFINITY, tags);
    }

    /**
     * Forgets the peaks of more than {@code span} samples ago, and gives the larger of theory's threshold and the one
     * that the others demand if the statistic is to reach it once in {@code budget} samples.
     *
     * <p>That is the height which the span would have allowed to be passed so often. It usually lies above every peak,
     * and comes from an exponential fit to the highest.
     */
    public double threshold(int list, double theory, int now, double span, double budget) {
        double counted = Math.max(1, Math.min(span, LONGEST_SPAN));
        int attacks = Math.min(MOST_ATTACKS, keep(list, now, counted, 0));
        while (attacks > 0 && height(list, attacks - 1) <= GAP * Math.max(theory, height(list, attacks))) {
            attacks--;
        }
        double allowed = counted / budget;
        double highest = height(list, attacks);
        double least = attacks > 0 && highest > theory ? WARINESS * highest : theory;
        double seen = MARGIN * height(list, attacks + (int) Math.min(allowed, KEPT - 1 - attacks));

        double base = Math.max(NOTABLE * theory, height(list, attacks + TAIL));
        double excess = 0;
        int count = 0;
        for (; count < TAIL && height(list, attacks + count) > base; count++) {
            excess += height(list, attacks + count) - base;
        }
        double fitted = count == 0
                ? 0
                : Math.min(
                        base + excess / count * Math.log((count + 1) / allowed),
                        highest * (1 + STEEPEST * Math.log(1 + 1 / allowed)));
        return Math.min(Float.MAX_VALUE, Math.max(least, Math.max(seen, fitted)));
    }

    private int keep(int list, int now, double span, long tags) {
        int first = list * KEPT;
        int kept = 0;
        int rank = 0;
        for (; rank < KEPT && lists.get(first + rank) != 0; rank++) {
            long peak = lists.get(first + rank);
            long age = (long) (((now | LAST_TAG) - (int) peak) >>> TAG_BITS) << TICK_SHIFT;
            if (age <= span + (1 << TICK_SHIFT) && (tags >>> (peak & LAST_TAG) & 1) == 0) {
                if (kept < rank) {
                    lists.set(first + kept, peak);
                }
                kept++;
            }
        }
        for (int empty = kept; empty < rank; empty++) {
            lists.set(first + empty, 0);
        }
        return kept;
    }
}
