package dev.tocsin.detectors.series.counter;

import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.series.InputWarning;
import dev.tocsin.detectors.state.Fields;
import java.util.function.Consumer;

/**
 * Turns a counter's readings, in time order, into rates. A step gives its rate at once unless that is unusual and a
 * fault of the counter or its poller would explain it. Such a rate waits for the next step, and is dropped unless that
 * shows the same change: a reboot, a stale reading or a wrong time spoils one step, and an attack goes on.
 */
final class CounterSteps {
    /** A counter that rises by this much at a time does not stand still by chance. */
    private static final double BUSY_PACKETS = 20;

    /** With fewer rates than this a series is new, and those that it has may each be a whole cycle's packets. */
    static final int NEW_RATES = 4;

    private final PollPace pace = new PollPace();
    private final RecentRate recent = new RecentRate();
    private final RefreshCycle refresh = new RefreshCycle(pace, recent);
    private final CounterWidth width = new CounterWidth();
    private final CounterWarnings warnings = new CounterWarnings();
    private final StepFaults faults = new StepFaults(pace, recent, refresh, width);
    private final UnreadPolls unread = new UnreadPolls(warnings);
    private final FirstRates first = new FirstRates();
    private final Sample rate = new Sample();

    /** The reading that the next step starts from, the poll that first showed it, and the latest that did. */
    private double base = Double.NaN;

    private long baseMicros;
    private long polledMicros;

    /** The reading before the latest fall that was not believed, to which the counter may yet return. */
    private double former = Double.NaN;

    private long formerMicros;

    /** The rate that waits for the next step; its time is {@link #baseMicros}. */
    private double waiting = Double.NaN;

    /** Whether that rate is only low, and stands unless the next step makes up for it or a refresh explains it. */
    private boolean dipped;

    /** The polls at which the counter stood still and whose zeros are held, from this time on. */
    private int stillPolls;

    private long stillMicros;
    private boolean stopped;
    private boolean busy = true;

    void warnTo(Consumer<InputWarning> target) {
        warnings.sendTo(target);
    }

    void holdFirstRates() {
        first.hold();
    }

    void read(long time, double reading, Consumer<Sample> rates) {
        double count = CounterWidth.unsigned(reading);
        pace.noteReading(time);
        if (CounterWidth.isAllOnes(count) || (count == 0 && Math.abs(base) > 0)) {
            if (unread.isTrueZero(time, count, pace.isNewPoll())) {
                leave();
                rebase(time, 0);
            }
            return;
        }
        unread.noteKnown();
        double step = Micros.toSeconds(time - polledMicros);
        if (Double.isNaN(base)) {
            rebase(time, count);
        } else if (pace.isShort(step)) {
            faults.passOver(base, count);
        } else {
            if (!pace.isOrdinary(step)) {
                refresh.loseCount();
            }
            if (count == base) {
                standStill(time, rates);
            } else {
                change(time, count, step, rates);
            }
            pace.noteUsed(step);
        }
    }

    /** Notes a reading that came too late to be put in order. */
    void refuse(double reading) {
        if (faults.passOver(base, CounterWidth.unsigned(reading))) {
            refresh.loseCount();
        }
    }

    /** Lets the rates go that nothing has spoken against. */
    void finish(Consumer<Sample> rates) {
        if (dipped && stillPolls == 0) {
            emit(baseMicros, waiting, rates);
            rebase(baseMicros, base);
        }
        first.release(rates);
    }

    /** The next reading starts a new step, because the time to it is not known. */
    void breakOff() {
        rebase(0, Double.NaN);
        former = Double.NaN;
        pace.skip();
        refresh.loseCount();
    }

    private void standStill(long time, Consumer<Sample> rates) {
        stillMicros = stillPolls++ == 0 ? time : stillMicros;
        polledMicros = time;
        double polls = refresh.longestSeconds() / pace.seconds() + 1.5;
        if (isNew()) {
            polls = Math.max(polls, refresh.mostPolls());
        }
        // Two pollers make more polls than time has passed for, and a clock that steps makes more time.
        boolean overdue = Math.min(stillPolls, Micros.toSeconds(time - baseMicros) / pace.seconds()) > polls;
        if (stopped || !busy || overdue || (recent.isErratic() && !refresh.isTrusted())) {
            stop(rates);
        }
    }

    private boolean isNew() {
        return recent.count() < NEW_RATES && !refresh.isTimed();
    }

    /** Takes the polls at which the counter stood still for what they seem. */
    private void stop(Consumer<Sample> rates) {
        if (waiting < recent.expected()) {
            emit(baseMicros, waiting, rates);
        }
        waiting = Double.NaN;
        dipped = false;
        for (int i = stillPolls - 1; i >= 0; i--) {
            first.pass(
                    rate.set(polledMicros - (polledMicros - stillMicros) / Math.max(1, stillPolls - 1) * i, 0), rates);
        }
        stillPolls = 0;
        stopped = true;
    }

    private void change(long time, double count, double step, Consumer<Sample> rates) {
        double packets =
                width.packets(base, count, Math.max(step, refresh.isTrusted() ? refresh.longestSeconds() : 0), recent);
        boolean afterZeros = base == 0 && (stillPolls > 0 || stopped);
        double next = packets / secondsOf(packets, Micros.toSeconds(time - baseMicros), step, rates);
        boolean fell = count < base;
        if (dipped && stillPolls == 0 && next > recent.highest() && recent.isUsual((waiting + next) / 2)) {
            // The reading between the two steps was stale.
            next = (waiting + next) / 2;
        } else if (!Double.isNaN(waiting) && ((dipped && stillPolls == 0) || recent.bearsOut(waiting, next))) {
            width.believe(base, base < former);
            former = Double.NaN;
            emit(baseMicros, waiting, rates);
        }
        double returned = (count - former) / Micros.toSeconds(time - formerMicros);
        if (returned >= 0
                && !(next <= recent.highest())
                && (unread.hasFallen() || base == 0 || recent.isUsual(returned))) {
            former = Double.NaN;
            if (!stopped && returned > 0 && (recent.count() == 0 || recent.isUsual(returned))) {
                emit(time, returned, rates);
            }
        } else if (recent.isUsual(next)
                || (next >= 0 && !afterZeros && !faults.explain(base, count, packets, next, step))) {
            if (next < recent.lowest() && !fell && !recent.isErratic() && recent.count() >= NEW_RATES && busy) {
                rebase(time, count);
                waiting = next;
                dipped = true;
                return;
            }
            believe(time, count, next, rates);
        } else {
            if (fell || next > StepFaults.IMPOSSIBLE_RATE) {
                leave();
            }
            unread.noteDoubt(time, fell);
            rebase(time, count);
            waiting = next;
            return;
        }
        busy = !(packets < BUSY_PACKETS);
        rebase(time, count);
    }

    /** The seconds in which a change's packets came, or NaN if that is not known. */
    private double secondsOf(double packets, double sinceChange, double step, Consumer<Sample> rates) {
        int polls = stopped ? (int) Math.max(1, Math.rint((sinceChange - step) / pace.seconds())) : stillPolls;
        if (stopped && refresh.isTrusted()) {
            refresh.noteOverdue();
        }
        if (refresh.isTrusted()) {
            return stopped ? refresh.resume(step) : refresh.next(packets, sinceChange, step, polls);
        } else if (polls > 0 && base == 0) {
            return step;
        } else if (polls > 0 && wasOnlySlow(packets, sinceChange, step)) {
            if (isNew()) {
                recent.forget();
                first.discard();
            }
            return refresh.presume(packets, sinceChange, step, polls);
        } else if (stillPolls > 0) {
            stop(rates);
        }
        refresh.watch(sinceChange, step, polls);
        return step;
    }

    /** Whether a change after the counter stood still holds the packets of that time too. */
    private boolean wasOnlySlow(double packets, double sinceChange, double step) {
        if (packets < BUSY_PACKETS || !busy || recent.isErratic()) {
            return false;
        }
        return stopped
                ? !recent.isUsual(packets / step) && refresh.isCatchUp(packets, sinceChange, step)
                : isNew() || !(packets / (sinceChange - step) < recent.lowest());
    }

    private void believe(long time, double count, double next, Consumer<Sample> rates) {
        width.believe(count, count < base);
        former = count < base ? Double.NaN : former;
        emit(time, next, rates);
        double poll = Math.max(pace.usualStep(), pace.seconds());
        if (width.is32Bits() && next * poll > CounterWidth.RANGE / 2) {
            warnings.wrapsTooFast(time, next, poll);
        }
    }

    private void emit(long time, double perSecond, Consumer<Sample> rates) {
        double finite = Math.min(Double.MAX_VALUE, perSecond);
        if (finite > 0) {
            recent.add(finite);
        }
        unread.noteRate();
        first.pass(rate.set(time, finite), rates);
    }

    private void leave() {
        former = base;
        formerMicros = baseMicros;
    }

    private void rebase(long time, double count) {
        base = count;
        baseMicros = time;
        polledMicros = time;
        stillPolls = 0;
        stopped = false;
        faults.startStep();
        waiting = Double.NaN;
        dipped = false;
    }

    /** Version 1 has only the first four fields. The pace and the rest are learned again within a few polls. */
    void transfer(Fields fields) {
        baseMicros = fields.of(baseMicros);
        base = fields.of(base);
        formerMicros = fields.of(formerMicros);
        former = fields.of(former);
        if (fields.version() == 1) {
            resume();
            return;
        }
        polledMicros = fields.of(polledMicros);
        waiting = fields.of(waiting);
        dipped = fields.of(dipped);
        stillPolls = fields.of(stillPolls);
        stillMicros = fields.of(stillMicros);
        stopped = fields.of(stopped);
        busy = fields.of(busy);
        faults.transfer(fields);
        unread.transfer(fields);
        first.transfer(fields);
        pace.transfer(fields);
        recent.transfer(fields);
        refresh.transfer(fields);
        width.transfer(fields);
        warnings.transfer(fields);
    }

    /** Version 1 took any reading as the next step's start, also one that stands for unknown. */
    private void resume() {
        first.discard();
        if (!Double.isNaN(base)) {
            pace.noteReading(baseMicros);
        }
        if (base == 0 || CounterWidth.isAllOnes(base)) {
            rebase(formerMicros, former);
            former = Double.NaN;
        }
        polledMicros = baseMicros;
        unread.noteDoubt(baseMicros, !Double.isNaN(former));
    }
}
