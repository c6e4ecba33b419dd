package dev.tocsin.detectors.snr.auto;

import dev.tocsin.detectors.baseline.Spread;
import dev.tocsin.detectors.snr.FadeThreshold;
import dev.tocsin.detectors.state.Fields;
import dev.tocsin.detectors.state.PagedFloats;
import dev.tocsin.detectors.state.Pages;

/**
 * A test for a lasting fall of a link's best values: the 80th percentile of the latest looks, against its own median over
 * the looks before. Fades, held values and flips to a lower level all leave some looks at the top. A jammer does not.
 */
final class CeilingTest {
    static final int LENGTH = 120;

    /** The share of looks above the ceiling, and below the floor. */
    private static final double SHARE = 0.2;
    /** The ceiling is taken once in this many looks. */
    private static final int EVERY = 16;

    private static final int KEPT = 64;
    /** The latest ceilings share looks with the window, so they are no part of the reference. */
    private static final int OVERLAP = LENGTH / EVERY;
    /** The looks that show a recovery. */
    private static final int RECOVERY = LENGTH / 2;
    /** Half of the signal's power. */
    private static final double SMALLEST_FALL_DB = 3;

    /** A link is busy if its window is shorter than this. */
    private static final double BUSY_SECONDS = 30;

    /** The looks of a window that may lie between two levels. One noisy level puts a third of them there. */
    private static final int MOST_BETWEEN = LENGTH / 8;

    private final PagedFloats ceilings;
    private final Spread spread = new Spread();
    private final DecibelHistogram histogram = new DecibelHistogram(LENGTH);
    private long count;
    private double referenceDb;
    private double recentDb;
    private double limitDb;
    /** How far the floor lies under the ceiling while the link is at two levels; 0 if it never was. */
    private double depthDb;
    /** The share of windows in which it is. */
    private float twoLevels;
    /** The tests in a row that found the ceiling down at the link's lower level. */
    private int lowTests;

    CeilingTest(Pages pages) {
        this.ceilings = pages.floats(KEPT);
    }

    /**
     * Takes a new look, the last of so many that can be compared, and says whether the ceiling has fallen. Until it knows
     * how the ceiling wanders, it leans on the limit of the longest step test.
     */
    boolean test(CoherenceBins looks, int usable, double z, double stepLimitDb) {
        if (usable < LENGTH || !measure(looks)) {
            return false;
        }
        double floorDb = histogram.ranked((int) ((1 - SHARE) * LENGTH));
        double depth = depth(floorDb);
        if (count >= 2 * OVERLAP) {
            referenceDb = median();
            limitDb =
                    Math.max(SMALLEST_FALL_DB, z * spread.value() * FadeThreshold.doubt(z, spread.values() / OVERLAP));
            limitDb = Math.max(
                    limitDb, stepLimitDb * Math.min(1, 2 - 2 * count / (StepDownTest.WINDOWS_TO_KNOW * OVERLAP)));
            if (spread.values() >= OVERLAP && referenceDb - recentDb >= limitDb) {
                return !isAtLowerLevel(floorDb) || ++lowTests > 2 * OVERLAP;
            }
            learn(recentDb - referenceDb, looks);
        }
        lowTests = 0;
        ceilings.set((int) (count++ % KEPT), recentDb);
        twoLevels += ((depth > 0 ? 1 : 0) - twoLevels) / (float) Math.min(count, KEPT);
        if (depth > 0) {
            depthDb = depthDb == 0 ? depth : depthDb + (depth - depthDb) / OVERLAP;
        }
        return false;
    }

    /**
     * On a busy link the step tests see a jammer start, so a gradual fall is movement and widens the limit. On a slow one
     * this test is the only guard, and a jammer that turns up slowly must not teach it, so falls are left out, and with them
     * half of the ties.
     */
    private void learn(double wanderDb, CoherenceBins looks) {
        if (isBusy(looks) || wanderDb > 0 || (wanderDb == 0 && count % 2 == 0)) {
            spread.learn(wanderDb, LinkBaseline.LEAST_SPREAD_DB, LinkBaseline.MEMORY);
        }
    }

    private static boolean isBusy(CoherenceBins looks) {
        return looks.secondsSince(LENGTH - 1) < BUSY_SECONDS;
    }

    /** How far the floor of the measured window lies under its ceiling, if its looks are at two levels; otherwise 0. */
    private double depth(double floorDb) {
        double depth = recentDb - floorDb;
        return depth > SMALLEST_FALL_DB && histogram.between(floorDb + depth / 4, recentDb - depth / 4) <= MOST_BETWEEN
                ? depth
                : 0;
    }

    /**
     * A link that keeps flipping to a level far below may spend most of a window there, but hardly of three. That leaves
     * its floor where it was, while a jammer lowers both levels.
     */
    private boolean isAtLowerLevel(double floorDb) {
        return twoLevels >= SHARE && referenceDb - depthDb - floorDb < limitDb / 2;
    }

    /** Takes the ceiling of the latest looks, if it is due. */
    boolean measure(CoherenceBins looks) {
        if (looks.count() % EVERY != 0) {
            return false;
        }
        recentDb = ceiling(looks, LENGTH);
        return true;
    }

    /** It leaves those looks in the histogram. */
    private double ceiling(CoherenceBins looks, int length) {
        histogram.clear();
        for (int age = 0; age < length; age++) {
            histogram.add(looks.raw(age));
        }
        histogram.count();
        return histogram.ranked((int) (SHARE * length));
    }

    /** Whether the best of the latest looks are within half of the limit again. */
    boolean isBack(CoherenceBins looks) {
        int high = 0;
        for (int age = 0; age < RECOVERY; age++) {
            high += looks.raw(age) >= referenceDb - limitDb / 2 ? 1 : 0;
        }
        return high >= SHARE * RECOVERY;
    }

    /** The best of the looks that show a recovery. The whole window would still be mostly of the fall. */
    double latestDb(CoherenceBins looks) {
        return ceiling(looks, RECOVERY);
    }

    /** Whether a slow link's best values are still down. Its mean says too little to end a fall by. */
    boolean isStillLow(CoherenceBins looks) {
        return count > 2 * OVERLAP && !isBusy(looks) && !isBack(looks);
    }

    private double median() {
        int length = (int) Math.min(count, KEPT) - OVERLAP;
        histogram.clear();
        for (int age = OVERLAP + 1; age <= OVERLAP + length; age++) {
            histogram.add(ceilings.get((int) ((count - age) % KEPT)));
        }
        histogram.count();
        return histogram.ranked((length + 1) / 2);
    }

    /** Takes the reference afresh. */
    void forgetLevel() {
        count = 0;
        depthDb = 0;
    }

    double referenceDb() {
        return referenceDb;
    }

    double recentDb() {
        return recentDb;
    }

    double limitDb() {
        return limitDb;
    }

    void transfer(Fields fields) {
        spread.transfer(fields);
        count = fields.of(count);
        referenceDb = fields.of(referenceDb);
        recentDb = fields.of(recentDb);
        limitDb = fields.of(limitDb);
        depthDb = fields.of(depthDb);
        twoLevels = fields.of(twoLevels);
        lowTests = fields.of(lowTests);
    }
}
