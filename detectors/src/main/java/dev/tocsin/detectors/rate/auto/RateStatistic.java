package dev.tocsin.detectors.rate.auto;

/** The statistics of the bank. All but the last two are kept for rises and for drops. */
enum RateStatistic {
    /** One sample against the recent level: floods and outages. */
    SPIKE(1),
    /** A short mean against the recent level. */
    BURST(4),
    /** Means against the usual level for the time, each over about six times the samples of the last. */
    SURGE(8),
    SWELL(48),
    DRIFT(256),
    /** The logarithm of the Shiryaev-Roberts statistic for a shift of one standard deviation from the recent level. */
    SHIFT(1),
    /** One sample against the level of all times: a new high stands out even where the cycles fit badly. */
    RECORD(1),
    /** How many samples in a row have repeated one value. */
    FLAT(1);

    private static final RateStatistic[] ALL = values();

    /** The number of watches. A watch is a statistic with a direction: the rises are even, the drops odd. */
    static final int WATCHES = 2 * ALL.length;

    /** The time constant of the exponential mean, in samples. */
    final int window;

    RateStatistic(int window) {
        this.window = window;
    }

    static RateStatistic of(int watch) {
        return ALL[watch / 2];
    }

    /** 1 for a watch on rises, -1 for one on drops. */
    static int direction(int watch) {
        return 1 - 2 * (watch & 1);
    }

    @SuppressWarnings("EnumOrdinal") // The order is part of the stored layout.
    int watch(int direction) {
        return 2 * ordinal() + (direction < 0 ? 1 : 0);
    }

    boolean isAgainstRecentLevel() {
        return this == SPIKE || this == BURST || this == SHIFT;
    }

    /** The standard deviation of this mean of noise whose own is 1, and whose neighbours have this correlation. */
    double spread(double correlation) {
        double kept = (1 - 1.0 / window) * correlation;
        return Math.sqrt((1 + kept) / (1 - kept) / (2 * window - 1));
    }
}
