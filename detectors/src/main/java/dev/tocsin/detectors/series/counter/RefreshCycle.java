package dev.tocsin.detectors.series.counter;

import dev.tocsin.detectors.state.Fields;

/**
 * The cycle of a device that refreshes its counter less often than it is polled. Each change then holds one cycle's
 * packets, whatever the time between the polls that show it. A refresh is known only to lie between two polls, so n of
 * them bound the period R:
 *
 * <pre>
 * (poll before the last - poll after the first) / n  &lt;  R  &lt;  (poll after the last - poll before the first) / n
 * </pre>
 *
 * The bounds of every n must hold together. When they cannot, the cycle has changed and is learned again.
 */
final class RefreshCycle {
    /** The error in a poll's time that is allowed for, as a share of the time between polls. */
    private static final double SLACK = 0.1;

    /** After this many changes with no repeated reading, the device keeps up with its poller. */
    private static final int CHANGES_TO_KEEP_UP = 64;

    /** Until this many refreshes have been timed, the middle of the bounds may be over a tenth out. */
    private static final int REFRESHES_TO_TIME = 6;

    /** Pauses of the traffic itself are hardly ever regular for so long. */
    private static final int CHANGES_TO_PROVE = 12;

    private static final int STILLS_TO_PROVE = 8;

    /** The longest cycle that is looked for: this many seconds or polls, whichever is longer. */
    private static final double MOST_SECONDS = 300;

    private static final int MOST_POLLS = 14;

    private final PollPace pace;
    private final RecentRate recent;

    /** The changes that are left before the device is taken to keep up; 0 if it does. */
    private int patience;

    /** Whether the cycle is trusted before it is proven, because a change held the packets of the pause before it. */
    private boolean presumed;

    /** The changes that have fitted the cycle, and those that ended evenly spaced pauses. The first may be a cache's. */
    private int onTime;

    private int stills;

    /** A cycle's pauses are evenly spaced, to within a poll. */
    private int pollsSincePause;

    private int pollsBetweenPauses;

    /** The seconds since the poll after the first refresh, the step before that poll or NaN, and the refreshes since. */
    private double sinceSeconds;

    private double firstStep;
    private long refreshes;

    /** The bounds on the period, in seconds. */
    private double shortest;

    private double longest;
    private boolean timed;
    private boolean slipped;

    RefreshCycle(PollPace pace, RecentRate recent) {
        this.pace = pace;
        this.recent = recent;
    }

    private boolean isSlow() {
        return patience > 0;
    }

    boolean isProven() {
        return onTime >= CHANGES_TO_PROVE && stills >= STILLS_TO_PROVE;
    }

    /** Whether the counter's pauses are taken for the cycle's, and not for the traffic's. */
    boolean isTrusted() {
        return isSlow() && (isProven() || (presumed && !recent.isErratic()));
    }

    /** Whether the cycle's length has been measured. */
    boolean isTimed() {
        return isTrusted() && timed;
    }

    /** The longest that the counter may stand still while packets flow, in seconds. */
    double longestSeconds() {
        return isTrusted() ? longest : pace.seconds();
    }

    /** The longest cycle that is looked for, in polls. */
    double mostPolls() {
        return Math.max(MOST_POLLS, MOST_SECONDS / pace.seconds());
    }

    /** Whether a usual rate would have gathered these packets while the counter stood still. */
    boolean isCatchUp(double packets, double sinceChange, double step) {
        return recent.isAnyUsual(packets / (sinceChange + pace.seconds()), packets / (sinceChange - step));
    }

    /** Times a change whose packets are taken as they come, in case the pauses turn out to be regular. */
    void watch(double sinceChange, double step, int stillPolls) {
        if (isSlow() && !Double.isNaN(firstStep) && narrow(sinceChange, step, 1, stillPolls)) {
            patience = stillPolls > 0 ? CHANGES_TO_KEEP_UP : patience - 1;
            if (isProven()) {
                recent.scale(step / period());
            }
        } else if (stillPolls > 0 && stillPolls <= mostPolls()) {
            start(step, stillPolls);
        } else {
            patience = 0;
        }
    }

    private void start(double step, int stillPolls) {
        patience = CHANGES_TO_KEEP_UP;
        presumed = false;
        timed = false;
        slipped = false;
        onTime = 0;
        stills = 0;
        pollsSincePause = 0;
        pollsBetweenPauses = 0;
        shortest = 0;
        longest = (stillPolls + 2) * pace.seconds();
        anchor(step);
    }

    /** Trusts a cycle from this change on, and returns the seconds that its packets took, or NaN if that is not known. */
    double presume(double packets, double sinceChange, double step, int stillPolls) {
        start(step, stillPolls);
        presumed = true;
        boolean unknown = recent.count() == 0 || isCatchUp(packets, sinceChange, step);
        return unknown && !recent.isUsual(packets / sinceChange) ? Double.NaN : sinceChange;
    }

    /** Notes a change that came long overdue. Once, that was an outage. Twice running, the cycle has grown longer. */
    void noteOverdue() {
        patience = slipped && !isOnTime() ? 0 : patience;
        slipped = true;
    }

    /** The same as {@link #presume} for the first change after an outage. */
    double resume(double step) {
        anchor(step);
        return stills > 0 ? period() : step;
    }

    /** A poll was missed or its time is in doubt, so the next change cannot be timed from the last. */
    void loseCount() {
        firstStep = Double.NaN;
    }

    /** Whether the latest change came when the cycle said that it would. */
    boolean isOnTime() {
        return refreshes > 0;
    }

    private void anchor(double step) {
        sinceSeconds = 0;
        firstStep = pace.isOrdinary(step) ? step : Double.NaN;
        refreshes = 0;
    }

    private double period() {
        return (shortest + longest) / 2;
    }

    /** The same for a change while the cycle {@link #isTrusted}; {@code step} is the time since the poll before. */
    double next(double packets, double sinceChange, double step, int stillPolls) {
        patience = stillPolls > 0 ? CHANGES_TO_KEEP_UP : patience - 1;
        long cycles = cyclesIn(packets, step);
        if (Double.isNaN(firstStep)) {
            anchor(step);
        } else if (!narrow(sinceChange, step, cycles, stillPolls)) {
            // Once, the cycle has slipped against the poller's clock. Twice running, it has changed.
            if (slipped) {
                return presume(packets, sinceChange, step, stillPolls);
            }
            slipped = true;
            anchor(step);
        }
        return secondsOf(packets, sinceChange, cycles);
    }

    /** Counts a change, and returns whether any period fits it and all the others. */
    private boolean narrow(double sinceChange, double step, long cycles, int stillPolls) {
        sinceSeconds += sinceChange;
        refreshes += cycles;
        double slack = SLACK * pace.seconds();
        double low = Math.max(shortest, (sinceSeconds - step - slack) / (double) refreshes);
        double high =
                Math.min(timed ? longest : Double.MAX_VALUE, (sinceSeconds + firstStep + slack) / (double) refreshes);
        if (low > high) {
            return false;
        }
        shortest = low;
        longest = high;
        timed = true;
        onTime = Math.min(onTime + 1, CHANGES_TO_PROVE);
        pollsSincePause += stillPolls + 1;
        if (stillPolls > 0) {
            boolean even = isProven() || Math.abs(pollsSincePause - pollsBetweenPauses) <= 1;
            stills = even ? Math.min(stills + 1, STILLS_TO_PROVE) : 1;
            pollsBetweenPauses = pollsSincePause;
            pollsSincePause = 0;
        }
        slipped &= refreshes < CHANGES_TO_PROVE;
        return true;
    }

    /** A step that is as long as the cycle, as after a missed poll, may hold more than one refresh. */
    private long cyclesIn(double packets, double step) {
        double room = step / period();
        if (!timed || recent.count() == 0 || room < (stills > 0 && !recent.isErratic() ? 1 - SLACK : 1.5)) {
            return 1;
        }
        double likely = Math.rint(packets / (recent.expected() * period()));
        return (long) Math.max(1, Math.min(likely, Math.ceil(room + SLACK)));
    }

    private double secondsOf(double packets, double sinceChange, long cycles) {
        double byCycle = cycles * period();
        boolean cycleFits = timed && recent.isUsual(packets / byCycle);
        if (!isProven() && stills > 1 && longest - shortest < SLACK * period()) {
            // The recent rate may itself come from whole cycles that were taken for single polls.
            return byCycle;
        } else if (recent.isUsual(packets / sinceChange) && !(cycleFits && stills > 0)) {
            return sinceChange;
        } else if (cycleFits) {
            return byCycle;
        }
        boolean unknown = recent.count() == 0
                ? refreshes < REFRESHES_TO_TIME
                : recent.isAnyUsual(packets / (cycles * longest), packets / (cycles * shortest));
        if (unknown && longest - shortest > SLACK * period()) {
            return Double.NaN;
        }
        double needed = packets / recent.expected();
        boolean cycleIsNearer = Math.abs(byCycle - needed) < Math.abs(sinceChange - needed);
        return stills > 0 && (isOnTime() || cycleIsNearer) ? byCycle : sinceChange;
    }

    void transfer(Fields fields) {
        patience = fields.of((byte) patience);
        if (isSlow()) {
            presumed = fields.of(presumed);
            onTime = fields.of((byte) onTime);
            stills = fields.of((byte) stills);
            pollsSincePause = fields.of(pollsSincePause);
            pollsBetweenPauses = fields.of(pollsBetweenPauses);
            sinceSeconds = fields.of(sinceSeconds);
            firstStep = fields.of(firstStep);
            refreshes = fields.of(refreshes);
            shortest = fields.of(shortest);
            longest = fields.of(longest);
            timed = fields.of(timed);
            slipped = fields.of(slipped);
        }
    }
}
