package dev.tocsin.detectors.snr.auto;

import dev.tocsin.detectors.state.Fields;

/**
 * Whether a fall is only a flip to a level that the link keeps visiting, as one does that changes antenna or rate. Such
 * a level has had several short visits among the looks that are kept, and few looks lie between it and the usual one.
 */
final class RecurringLevel {
    /** Looks this near to a level are at it. */
    private static final double NEAR_DB = 2;

    private static final int FEWEST_VISITS = 2;
    /** One look alone is a wild value. */
    private static final int SHORTEST_VISIT = 2;
    /** About as long as a fade on a busy link. A jammer stays longer. */
    private static final int LONGEST_VISIT = 32;
    /** People who walk past take less of the time than this. */
    private static final double LEAST_SHARE = 0.1;
    /** Fading passes through the values just above a level, and a flip skips them. */
    private static final double MOST_BETWEEN = 0.25;

    /** The looks before this one were of a jammer or another place. */
    private long firstLook;

    /** Leaves out all looks so far. */
    void forget(CoherenceBins looks) {
        firstLook = looks.count();
    }

    /** Whether the lower half of the last {@code window} looks are at such a level. */
    boolean explains(CoherenceBins looks, int window) {
        double levelDb = lowerMean(looks, window);
        int known = (int) Math.min(looks.count() - firstLook, CoherenceBins.KEPT - 1);
        int visits = 0;
        int visiting = 0;
        int between = 0;
        // The present visit is left out by starting its run beyond the longest.
        for (int age = 0, run = LONGEST_VISIT; age < known; age++) {
            double aboveDb = looks.raw(age) - levelDb;
            if (Math.abs(aboveDb) <= NEAR_DB) {
                run++;
                continue;
            }
            if (run >= SHORTEST_VISIT && run < LONGEST_VISIT) {
                visits++;
                visiting += run;
            }
            between += aboveDb <= 2 * NEAR_DB ? 1 : 0;
            run = 0;
        }
        return visits >= FEWEST_VISITS && visiting >= LEAST_SHARE * known && between <= MOST_BETWEEN * visiting;
    }

    private static double lowerMean(CoherenceBins looks, int window) {
        double meanDb = looks.mean(0, window, true);
        double sum = 0;
        int count = 0;
        for (int age = 0; age < window; age++) {
            if (looks.raw(age) <= meanDb) {
                sum += looks.raw(age);
                count++;
            }
        }
        return sum / count;
    }

    void transfer(Fields fields) {
        firstLook = fields.of(firstLook);
    }
}
