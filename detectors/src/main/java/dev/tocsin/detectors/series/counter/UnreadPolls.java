package dev.tocsin.detectors.series.counter;

import dev.tocsin.detectors.state.Fields;

/** Counts the polls that give no rate because the counter reads as unknown or falls, and warns of a run of them. */
final class UnreadPolls {
    private static final int POLLS_TO_WARN = 5;

    /** The polls of 0 after which a counter was reset and counts nothing, and is not just unknown to its poller. */
    private static final int LONGEST_ZERO_SPELL = 32;

    private final CounterWarnings warnings;

    /** The polls in a row that read as unknown, and the falls since the last rate. */
    private int unknown;

    private int falls;

    UnreadPolls(CounterWarnings warnings) {
        this.warnings = warnings;
    }

    /** Notes a reading of 0 or all ones, and returns whether it has been 0 for so long that it is true. */
    boolean isTrueZero(long time, double count, boolean newPoll) {
        unknown = Math.min(unknown + (newPoll ? 1 : 0), Integer.MAX_VALUE - 1);
        boolean reset = count == 0 && unknown > LONGEST_ZERO_SPELL;
        if (!reset && unknown >= POLLS_TO_WARN) {
            warnings.unreadable(
                    time,
                    unknown,
                    "it reads " + (count == 0 ? "0" : "all ones")
                            + ", which stands for unknown; check the device and its poller");
        }
        return reset;
    }

    void noteKnown() {
        unknown = 0;
    }

    /** Notes a step that was not believed. */
    void noteDoubt(long time, boolean fell) {
        falls = Math.min(falls + (fell ? 1 : 0), POLLS_TO_WARN);
        if (falls == POLLS_TO_WARN) {
            warnings.unreadable(
                    time, falls, "it falls and jumps; check that it is cumulative, and that one device has this key");
        }
    }

    void noteRate() {
        falls = 0;
    }

    boolean hasFallen() {
        return falls > 0;
    }

    void transfer(Fields fields) {
        unknown = fields.of(unknown);
        falls = fields.of((byte) falls);
    }
}
