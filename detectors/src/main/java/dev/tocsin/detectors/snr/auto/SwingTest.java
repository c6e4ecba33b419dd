package dev.tocsin.detectors.snr.auto;

import dev.tocsin.detectors.baseline.Spread;
import dev.tocsin.detectors.snr.FadeThreshold;
import dev.tocsin.detectors.state.Fields;

/**
 * A test for what the max-min metric of Fragkiadakis, Siris and Petroulakis sees: a jammer hits some frames and not
 * others, so SNR swings from frame to frame. It takes only frames within the coherence time of each other. Those share
 * their fade, so people who walk through the link, and who widen the paper's range, hardly move it.
 */
final class SwingTest {
    /** The pairs of frames that the recent swing rests on. */
    private static final int RECENT = 48;

    private static final int USUAL = 4096;
    private static final int FEWEST = 8 * RECENT;
    /** A wild value counts as this many usual swings. */
    private static final double CLIP = 4;
    /** Rounding to whole dB alone gives about this swing. */
    private static final double LEAST_DB = 0.5;
    /** A change in the mix of frames moves the swing too, so it must grow by this share at least. */
    private static final double SMALLEST_RISE = 0.5;
    /** The looks that the step tests get to see a jammer first, as they follow a deep fall better. */
    private static final int WAIT = 6;

    private final Spread spread = new Spread();
    private long lastMicros;
    private float lastDb;
    private int pairs;
    /** How long the swing has been raised. It is not learned from until that has gone on for long with no alarm. */
    private int raisedPairs;

    private int highLooks;
    private float recentDb;
    private float usualDb;
    private float limitDb = Float.MAX_VALUE;

    /** Takes a frame. It is learned from only if the link is {@code calm}. */
    void add(long timeMicros, double snrDb, boolean calm) {
        if (timeMicros - lastMicros < CoherenceBins.COHERENCE_MICROS && pairs > 0) {
            double usual = Math.max(LEAST_DB, usualDb);
            double swing = Math.abs(snrDb - lastDb);
            swing = pairs < RECENT ? swing : Math.min(swing, CLIP * usual);
            recentDb += (float) (swing - recentDb) / Math.min(pairs, RECENT);
            raisedPairs = isRaised() ? Math.min(raisedPairs + 1, FEWEST) : 0;
            if (calm && (raisedPairs == 0 || raisedPairs == FEWEST)) {
                usualDb += (float) (swing - usualDb) / pairs;
                pairs = Math.min(pairs + 1, USUAL);
                if (pairs > RECENT) {
                    spread.learn(recentDb - usualDb, usual / RECENT, USUAL);
                }
            }
        } else if (!calm) {
            // If frames stop coming in pairs, old swings must not hold a fall open.
            recentDb += (usualDb - recentDb) / FEWEST;
        }
        pairs = Math.max(pairs, 1);
        lastMicros = timeMicros;
        lastDb = (float) snrDb;
    }

    /** Sets the limit, at so many standard deviations. */
    void review(double z) {
        double rise = z * spread.value() * FadeThreshold.doubt(z, spread.values() / RECENT);
        double usual = Math.max(LEAST_DB, usualDb);
        limitDb = pairs < FEWEST ? Float.MAX_VALUE : (float) (usual + Math.max(rise, SMALLEST_RISE * usual));
    }

    /** Called once a look. It says whether the swing has been over its limit for long enough. */
    boolean test() {
        highLooks = recentDb >= limitDb ? Math.min(highLooks + 1, WAIT) : 0;
        return highLooks == WAIT;
    }

    /** Whether the swing is nearer to its limit than to its usual size. */
    boolean isRaised() {
        return recentDb - usualDb > (limitDb - usualDb) / 2;
    }

    /** Drops the swings of a fall that has ended. */
    void settle() {
        recentDb = usualDb;
    }

    /** Learns the usual swing afresh. */
    void forget() {
        pairs = 0;
        limitDb = Float.MAX_VALUE;
    }

    double recentDb() {
        return recentDb;
    }

    double usualDb() {
        return usualDb;
    }

    void transfer(Fields fields) {
        spread.transfer(fields);
        lastMicros = fields.of(lastMicros);
        lastDb = fields.of(lastDb);
        pairs = fields.of(pairs);
        raisedPairs = fields.of(raisedPairs);
        highLooks = fields.of(highLooks);
        recentDb = fields.of(recentDb);
        usualDb = fields.of(usualDb);
        limitDb = fields.of(limitDb);
    }
}
