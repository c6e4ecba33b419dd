package dev.tocsin.detectors.snr.auto;

import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.baseline.Cadence;
import dev.tocsin.detectors.baseline.Spread;
import dev.tocsin.detectors.state.Fields;

/** What a link is like while it is not jammed: its level, how much it varies, and the pace of its looks. */
final class LinkBaseline {
    /** The looks that a spread rests on: about six minutes of a busy link. Rarer things are left to the peaks. */
    static final double MEMORY = 4096;

    /** Spreads learn from looks this old, so that a change raises its alarm before it can widen them. */
    static final int LAG = 16;

    /** Rounding to whole dB alone gives 0.3. */
    static final double LEAST_SPREAD_DB = 0.4;

    private static final int LEVEL_MEMORY = 256;
    private static final int NEIGHBOURS = 32;
    private static final int FEWEST_NEIGHBOURS = 4;

    /** After a break of this long, and of many times its pace, a transmitter may well be somewhere else. */
    private static final double BREAK_SECONDS = 300;

    private static final double BREAK_GAPS = 32;

    /** The fall that a link must show before its fading has been seen at all, which is what a body absorbs. */
    private static final double UNSEEN_FADE_DB = 10;

    /** That allowance shrinks with the square root of the time watched, in these units. */
    private static final double UNSEEN_FADE_SECONDS = 0.5;

    private final Cadence cadence = new Cadence();
    private final Spread spread = new Spread();
    private final Spread wander = new Spread();
    private long learned;
    private int levelLooks;
    private double levelDb;
    private double usualGapSeconds;
    private double watchedSeconds;

    boolean isBreak(double gapSeconds) {
        return gapSeconds > BREAK_SECONDS && gapSeconds > BREAK_GAPS * cadence.seconds();
    }

    /** Learns from a new look; the last {@code calm} looks hold no change. */
    void learn(CoherenceBins looks, int calm) {
        double gap = looks.gapSeconds();
        cadence.observe(looks.time(0));
        learned++;
        usualGapSeconds +=
                (Math.min(gap, BREAK_GAPS * cadence.seconds()) - usualGapSeconds) / Math.min((double) learned, MEMORY);
        watchedSeconds += Math.min(gap, Micros.toSeconds(CoherenceBins.COHERENCE_MICROS));
        int before = Math.min(NEIGHBOURS, calm - LAG - 1);
        if (before >= FEWEST_NEIGHBOURS) {
            double local = looks.mean(LAG + 1, before, false);
            spread.learn((looks.mean(LAG, 1, true) - local) / Math.sqrt(1 + 1.0 / before), LEAST_SPREAD_DB, MEMORY);
            wander.learn(local - levelDb, LEAST_SPREAD_DB, MEMORY);
        }
    }

    void learnLevel(CoherenceBins looks) {
        levelLooks = Math.min(levelLooks + 1, LEVEL_MEMORY);
        levelDb += (looks.mean(0, 1, false) - levelDb) / levelLooks;
    }

    /** Takes the level afresh from the next looks. */
    void forgetLevel() {
        levelLooks = 0;
    }

    /** The usual level; infinite while there is none. */
    double levelDb() {
        return levelLooks == 0 ? Double.POSITIVE_INFINITY : levelDb;
    }

    /** The spread of one look about its neighbours. */
    double spreadDb() {
        return Math.max(LEAST_SPREAD_DB, spread.value());
    }

    /** How many values that spread rests on. */
    double spreadValues() {
        return spread.values();
    }

    double secondsPerLook() {
        return cadence.seconds();
    }

    /** The least fall that can be told from fading which the link has not had the time to show. */
    double unseenFadeDb() {
        return UNSEEN_FADE_DB * Math.sqrt(UNSEEN_FADE_SECONDS / (UNSEEN_FADE_SECONDS + watchedSeconds));
    }

    /**
     * The variance that a difference of two levels gains when these looks took over twice as long as usual. A link
     * that has gone quiet has more time to wander between them, up to twice the variance of its level.
     */
    double slowVariance(int looks, double seconds) {
        double usual = 2 * usualGapSeconds * looks;
        return seconds <= usual ? 0 : 2 * (1 - usual / seconds) * wander.value() * wander.value();
    }

    void transfer(Fields fields) {
        cadence.transfer(fields);
        spread.transfer(fields);
        wander.transfer(fields);
        learned = fields.of(learned);
        levelLooks = fields.of(levelLooks);
        levelDb = fields.of(levelDb);
        usualGapSeconds = fields.of(usualGapSeconds);
        watchedSeconds = fields.of(watchedSeconds);
    }
}
