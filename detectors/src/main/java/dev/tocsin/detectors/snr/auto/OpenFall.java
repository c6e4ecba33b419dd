package dev.tocsin.detectors.snr.auto;

import dev.tocsin.detectors.baseline.Recovery;
import dev.tocsin.detectors.snr.FadeThreshold;
import dev.tocsin.detectors.state.Fields;

/** A fall in SNR, from its first alarm until the link is back at the reference that it fell from. */
final class OpenFall {
    /** A fall has ended once the link has looked normal for this many looks in a row. */
    static final int QUIET_LOOKS = 24;

    private static final int SHORTEST_MEAN = 12;
    private static final int SHORTEST_DIP = 4;
    private static final int JITTER_MEMORY = 32;
    private static final double HIT_SPREADS = 2;

    /** The level goes on wandering under a jammer, so it is back when within this share of the limit. */
    private static final double NEAR_ENOUGH = 1 / 3.0;

    private final Recovery recovery = new Recovery();
    private double referenceDb;
    private double limitDb;
    private int length;
    private long onsetMicros;
    private long lastLowMicros;
    private int quietLooks;

    /** The variance of the fallen looks. It is large under a pulsed jammer, whose pauses must not end the fall. */
    private double jitter;

    /**
     * Starts at an alarm on the last {@code window} looks, and returns the mean since the most likely onset within the
     * {@code usable} looks.
     */
    double start(
            double fromDb, double toDb, double limit, int window, CoherenceBins looks, int usable, double spreadDb) {
        referenceDb = fromDb;
        limitDb = limit;
        length = Math.max(SHORTEST_MEAN, window);
        int run = 1;
        double best = Double.NEGATIVE_INFINITY;
        for (int n = 1; n <= Math.min(usable, 2 * window); n++) {
            double likelihood = (referenceDb - looks.mean(0, n, true)) * Math.sqrt(n);
            if (likelihood > best) {
                best = likelihood;
                run = n;
            }
        }
        onsetMicros = looks.time(run - 1);
        lastLowMicros = looks.time(0);
        quietLooks = 0;
        double depth = fromDb - toDb;
        jitter = depth * depth / 4;
        recovery.start(depth / Math.max(spreadDb, depth / 2));
        return looks.mean(0, run, true);
    }

    /** Takes a new look, and says whether it seems normal. */
    boolean follow(CoherenceBins looks, double spreadDb) {
        double look = looks.mean(0, 1, true);
        double change = look - looks.mean(1, 1, true);
        jitter += (change * change / 2 - jitter) / JITTER_MEMORY;
        double unit = Math.max(spreadDb, Math.sqrt(jitter));
        boolean back = recovery.isOverAfter((referenceDb - NEAR_ENOUGH * limitDb - look) / unit);
        boolean hit = referenceDb - look >= limitDb + HIT_SPREADS * spreadDb;
        if (referenceDb - looks.mean(0, SHORTEST_DIP, true) >= (1 - NEAR_ENOUGH) * limitDb) {
            lastLowMicros = looks.time(SHORTEST_DIP / 2);
        }
        return back && !hit;
    }

    /** Counts a look. */
    void count(boolean normal) {
        quietLooks = normal ? Math.min(quietLooks + 1, QUIET_LOOKS) : 0;
    }

    double recentDb(CoherenceBins looks) {
        return looks.mean(0, length, true);
    }

    /** The looks in a row that have seemed normal, up to {@link #QUIET_LOOKS}. */
    int quietLooks() {
        return quietLooks;
    }

    boolean wasFade() {
        return lastLowMicros - onsetMicros <= FadeThreshold.LONGEST_FADE_MICROS;
    }

    double referenceDb() {
        return referenceDb;
    }

    double limitDb() {
        return limitDb;
    }

    long onsetMicros() {
        return onsetMicros;
    }

    void transfer(Fields fields) {
        recovery.transfer(fields);
        referenceDb = fields.of(referenceDb);
        limitDb = fields.of(limitDb);
        length = fields.of(length);
        onsetMicros = fields.of(onsetMicros);
        lastLowMicros = fields.of(lastLowMicros);
        quietLooks = fields.of(quietLooks);
        jitter = fields.of(jitter);
    }
}
