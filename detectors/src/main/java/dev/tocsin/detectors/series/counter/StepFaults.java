package dev.tocsin.detectors.series.counter;

import dev.tocsin.detectors.state.Fields;

/** Says whether a reboot, a reset or a wrong time would explain a counter's step that gave an unusual rate. */
final class StepFaults {
    /** Above what any link carries, in packets a second. */
    static final double IMPOSSIBLE_RATE = 1e10;

    /** Up to this many times the recent rate, a rise is believed at once across a wrap, or past any link's speed. */
    private static final double LARGEST_FLOOD = 16;

    /** A step that is longer than the others by this share may hide a clock's jump, and be of any length. */
    private static final double LONG_STEP = 0.1;

    private final PollPace pace;
    private final RecentRate recent;
    private final RefreshCycle refresh;
    private final CounterWidth width;

    /** The readings since the last poll that were passed over, though the counter had run on by a poll's worth. */
    private int mistimedPolls;

    StepFaults(PollPace pace, RecentRate recent, RefreshCycle refresh, CounterWidth width) {
        this.pace = pace;
        this.recent = recent;
        this.refresh = refresh;
        this.width = width;
    }

    /**
     * Notes a reading that is too late or too soon to be used. If the counter had run on by then, the clock may have been
     * set back. Returns whether it counted as such a sign.
     */
    boolean passOver(double base, double count) {
        boolean counts = mistimedPolls < Byte.MAX_VALUE
                && width.packets(base, count, 0, recent) > recent.expected() * pace.shortestStep() * 0.75;
        mistimedPolls += counts ? 1 : 0;
        return counts;
    }

    void startStep() {
        mistimedPolls = 0;
    }

    /** Whether something other than the traffic would explain a rate that is not usual. */
    boolean explain(double base, double count, double packets, double next, double step) {
        boolean rebooted = count >= 0 && count <= 2 * recent.highest() * Math.max(step, refresh.longestSeconds());
        // A counter that has wrapped before may wrap in a flood, but a reset to any value would look the same.
        boolean reset = count < base && !(width.is32Bits() && next < LARGEST_FLOOD * recent.expected());
        return rebooted
                || isMistimed(packets, next, step)
                || reset
                || next > Math.max(IMPOSSIBLE_RATE, LARGEST_FLOOD * recent.expected());
    }

    private boolean isMistimed(double packets, double next, double step) {
        if (mistimedPolls > 0 && packets <= recent.highest() * (mistimedPolls + 1.5) * refresh.longestSeconds()) {
            return true;
        } else if (refresh.isTrusted()) {
            // A cycle that changes shows first as a change that holds part of one, or almost two.
            return !refresh.isOnTime() || (refresh.isProven() && !recent.isErratic() && next < 2 * recent.highest());
        }
        if (next < recent.expected() && step > (1 + LONG_STEP) * pace.longestStep()) {
            return true;
        }
        // The rates if the step was really as long as the others, which are themselves only known so well.
        double least = next * Math.pow(Math.min(1, step / pace.longestStep()), 1.5);
        double most = next * Math.pow(Math.max(1, step / pace.shortestBetweenPollers()), 1.5);
        return recent.isAnyUsual(least, most);
    }

    void transfer(Fields fields) {
        mistimedPolls = fields.of((byte) mistimedPolls);
    }
}
