package dev.tocsin.detectors.rate.auto;

/** What {@code auto} tests. Each has a threshold of its own. The order is part of the stored layout. */
enum RateStatistic {
    /** One sample against the median of the five before it: floods and outages, at once. */
    STEP_UP(1),
    STEP_DOWN(-1),
    /** That median against the usual level for the time: ramps, and floods that stay under a bursty series' spikes. */
    LEVEL_UP(1),
    LEVEL_DOWN(-1),
    /** The logarithm of the Shiryaev-Roberts statistic against the usual level: faint lasting shifts. */
    SHIFT_UP(1),
    SHIFT_DOWN(-1),
    /** The length of a run of zeros: an outage, even on a series whose noise is as large as its level. */
    ZEROS(-1),
    /** The length of a run of any other one value: a stuck exporter. */
    REPEATS(0);

    private static final RateStatistic[] ALL = values();
    static final int COUNT = ALL.length;

    /** 1 for a rise, -1 for a drop, and 0 for neither. */
    final int direction;

    RateStatistic(int direction) {
        this.direction = direction;
    }

    static RateStatistic at(int index) {
        return ALL[index];
    }

    static RateStatistic step(int direction) {
        return direction > 0 ? STEP_UP : STEP_DOWN;
    }

    @SuppressWarnings("EnumOrdinal")
    int index() {
        return ordinal();
    }

    boolean isStep() {
        return this == STEP_UP || this == STEP_DOWN;
    }

    boolean isShift() {
        return this == SHIFT_UP || this == SHIFT_DOWN;
    }

    /** Whether this is one side of a pair that tests for a lasting change. */
    boolean isLasting() {
        return !isStep() && !isRun();
    }

    boolean isRun() {
        return this == ZEROS || this == REPEATS;
    }
}
