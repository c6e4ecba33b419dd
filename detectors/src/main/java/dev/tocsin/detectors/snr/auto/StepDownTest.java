package dev.tocsin.detectors.snr.auto;

import dev.tocsin.detectors.baseline.Spread;
import dev.tocsin.detectors.snr.FadeThreshold;
import dev.tocsin.detectors.state.Fields;
import dev.tocsin.detectors.state.Pages;
import org.jspecify.annotations.Nullable;

/**
 * A test for a step down, at one time scale: the mean of the latest looks against the mean of those just before.
 * Shadowing and movement are gradual and mostly cancel, while a jammer that switches on shows in full.
 */
final class StepDownTest {
    private static final int SHORTEST_REFERENCE = 8;

    /** Radios report whole dB, so a steady link can move by one with no cause. */
    static final double SMALLEST_FALL_DB = 1.5;

    /** A return to the usual level is no fall, so the reference lies at most this share of the limit above that. */
    private static final double MOST_ABOVE_LEVEL = 1 / 3.0;

    /** The windows that it takes to know a spread to within about a fifth. */
    static final double WINDOWS_TO_KNOW = 12;

    private final int length;
    private final int reference;
    private final boolean raw;
    private final Spread spread = new Spread();
    private final FadeThreshold limit;

    // The outcome of the latest test.
    private double referenceDb;
    private double recentDb;
    private double limitDb;
    private boolean rose;

    /** With {@code raw} it takes the looks uncleaned, in which a jammer that hits few frames still shows. */
    StepDownTest(int length, int reference, boolean raw, Pages pages) {
        this.length = length;
        this.reference = reference;
        this.raw = raw;
        this.limit = new FadeThreshold(pages, length + reference);
    }

    /** Tests the last {@code usable} looks, or returns false if they are too few. */
    boolean test(CoherenceBins looks, int usable, LinkBaseline habits, double z) {
        int before = Math.min(reference, usable - length);
        if (before < SHORTEST_REFERENCE) {
            return false;
        }
        double earlier = looks.mean(length, before, raw);
        recentDb = looks.mean(0, length, raw);
        double usual = limit.value() * widening(before);
        double slow = habits.slowVariance(length + before, looks.secondsSince(length + before - 1));
        limitDb = slow == 0 ? usual : Math.sqrt(usual * usual + z * z * slow);
        referenceDb = Math.min(earlier, habits.levelDb() + MOST_ABOVE_LEVEL * limitDb);
        rose = recentDb - earlier > limitDb;
        // A link steps up as readily as down, and no jammer raises it, so rises teach at no cost in false alarms.
        limit.observe(Math.abs(earlier - recentDb) * limit.value() / limitDb, looks.count(), false);
        return true;
    }

    /** The fall as a share of its limit. */
    double nearness() {
        return (referenceDb - recentDb) / limitDb;
    }

    /** Whether the link stepped up by more than the limit. */
    boolean rose() {
        return rose;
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

    int length() {
        return length;
    }

    /** Notes how deep a fall goes while the reference is held. */
    void follow(CoherenceBins looks, double heldDb) {
        limit.observe(heldDb - looks.mean(0, length, raw), looks.count(), true);
    }

    void endAlarms(boolean harmless) {
        limit.endAlarms(harmless);
    }

    /** Learns from the fall of a little while ago, if that lies within the last {@code calm} looks. */
    void learn(CoherenceBins looks, int calm, LinkBaseline habits) {
        int lag = Math.max(LinkBaseline.LAG, length);
        int before = Math.min(reference, calm - lag - length);
        if (before >= SHORTEST_REFERENCE) {
            double fall = looks.mean(lag + length, before, raw) - looks.mean(lag, length, raw);
            spread.learn(fall / widening(before), fastSpread(habits), LinkBaseline.MEMORY);
        }
    }

    /**
     * Sets the limit. The fall's variance has a part that independent looks would give, which is soon well known, and a
     * part from slow fading, which takes longer. Until then the test leans on the next {@code shorter} one.
     */
    void review(LinkBaseline habits, double z, @Nullable StepDownTest shorter, long looks, double budget) {
        double windows = spread.values() / length;
        double fast = fastSpread(habits) * FadeThreshold.doubt(z, habits.spreadValues());
        double slow = slowSpread(habits);
        double least = Math.max(SMALLEST_FALL_DB, habits.unseenFadeDb());
        if (shorter != null) {
            slow = Math.max(slow, shorter.slowSpread(habits) * (1 - windows / WINDOWS_TO_KNOW));
            least = Math.max(least, windows < 1 ? shorter.limit.value() : 0);
        }
        slow *= FadeThreshold.doubt(z, windows);
        limit.review(Math.max(least, z * Math.sqrt(fast * fast + slow * slow)), looks, budget);
    }

    private double fastSpread(LinkBaseline habits) {
        return habits.spreadDb() * noise(reference);
    }

    private double slowSpread(LinkBaseline habits) {
        double fast = fastSpread(habits);
        return Math.sqrt(Math.max(0, spread.value() * spread.value() - fast * fast));
    }

    /** The spread of the fall, for independent looks of unit spread and a reference of this many. */
    private double noise(int before) {
        return Math.sqrt(1.0 / length + 1.0 / before);
    }

    private double widening(int before) {
        return before == reference ? 1 : noise(before) / noise(reference);
    }

    void transfer(Fields fields) {
        spread.transfer(fields);
        limit.transfer(fields);
    }
}
