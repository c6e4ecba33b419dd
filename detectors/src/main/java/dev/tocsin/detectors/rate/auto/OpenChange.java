package dev.tocsin.detectors.rate.auto;

import dev.tocsin.detectors.baseline.Recovery;
import dev.tocsin.detectors.state.Fields;

/** A change from its first alarm until the series has recovered, and the quiet spell in which it may flare up again. */
final class OpenChange {
    /** An incident closes after this many normal samples: enough to join the pulses of one attack. */
    static final int QUIET = 20;

    /** The least shift, in standard deviations, that recovery is tested against: about the least that can be found. */
    private static final double FAINTEST = 0.5;
    /** The odds against cutting a lasting shift in two before it has become the new normal. */
    private static final double ODDS = 10;

    /** A step to this many times the change's furthest rate, or to as small a part of it, is an event of its own. */
    private static final double GRAVER = 4;
    /** That is, unless the change is younger than this: an attack takes a sample or two to show in full. */
    private static final int SETTLED = 4;

    private final Recovery recovery = new Recovery();
    private boolean active;
    private int quiet = QUIET;
    private int direction;
    private int age;
    private long onsetMicros;
    private float size;
    private float furthest;
    /** The furthest rate of its first samples, which is about what its alerts have said. */
    private float announced;

    private boolean reported;
    /** The rate that traffic must pass to have returned; NaN unless it has stopped. */
    private float stoppedUpTo = Float.NaN;

    boolean isActive() {
        return active;
    }

    /** Whether a change is going on, or was so lately that the next alarm belongs to it. */
    boolean isOpen() {
        return quiet < QUIET;
    }

    /** 1 for a rise, -1 for a drop and 0 for a flat line. */
    int direction() {
        return direction;
    }

    /** The samples since it opened. */
    int age() {
        return age;
    }

    /** How large it was at first, in standard deviations. */
    double size() {
        return size;
    }

    long onsetMicros() {
        return onsetMicros;
    }

    /** Whether the operator's settings have let any of its alarms through. */
    boolean isReported() {
        return reported;
    }

    /** Whether traffic has stopped, and not yet returned. */
    boolean isOutage() {
        return active && !Float.isNaN(stoppedUpTo);
    }

    /** Takes an alarm of this size in standard deviations. It begins a change, revives one, or is part of the active one. */
    void alarm(int direction, double size, double rate, long onsetMicros) {
        boolean fresh = !isOpen() || direction != this.direction;
        if (fresh) {
            this.direction = direction;
            this.onsetMicros = onsetMicros;
            furthest = (float) rate;
            announced = furthest;
            age = 0;
            reported = false;
        }
        if (fresh || !active) {
            this.size = (float) size;
            recovery.start(size);
            stoppedUpTo = Float.NaN;
        }
        active = true;
        quiet = 0;
    }

    void noteReported() {
        reported = true;
    }

    /** Takes up a reported change that is so many samples old. */
    void resume(int age) {
        this.age = age;
        reported = true;
    }

    /** Notes that traffic has stopped, and will count as stopped up to this rate. */
    void noteOutage(double rate) {
        stoppedUpTo = isOutage() ? stoppedUpTo : (float) rate;
        furthest = 0;
    }

    /** Takes a rate during an outage, and says whether traffic has returned. The change may go on as a lesser drop. */
    boolean hasReturnedAt(double rate) {
        boolean returned = rate > stoppedUpTo;
        if (returned) {
            stoppedUpTo = Float.NaN;
        }
        return returned;
    }

    /** Whether a step to this rate in this direction dwarfs the change so far. */
    boolean isDwarfedBy(int direction, double rate) {
        return dwarfs(direction, rate, furthest);
    }

    /** Whether a rise has grown, bit by bit, to a lasting rate that dwarfs its beginning. */
    boolean hasGrownTo(double rate) {
        return dwarfs(1, rate, announced);
    }

    private boolean dwarfs(int direction, double rate, double former) {
        return isOpen()
                && direction == this.direction
                && age >= SETTLED
                && (direction > 0 ? rate > GRAVER * former : GRAVER * rate < former);
    }

    /** Takes a deviation in standard deviations, positive in the change's direction, and says whether the change is over. */
    boolean isOverAfter(double deviation, double samplesPerDay) {
        return recovery.isOverAfter(deviation, FAINTEST, Math.log(ODDS * Math.max(QUIET, samplesPerDay)));
    }

    void end() {
        active = false;
    }

    /** Ends the change with no quiet spell. */
    void dismiss() {
        active = false;
        quiet = QUIET;
    }

    /** Counts a sample that has been judged. */
    void tick(double rate) {
        if (isOpen()) {
            age = Math.min(age, Integer.MAX_VALUE - 1) + 1;
            quiet = active ? 0 : quiet + 1;
            furthest = direction > 0 ? Math.max(furthest, (float) rate) : Math.min(furthest, (float) rate);
            announced = age <= SETTLED ? furthest : announced;
        }
    }

    void transfer(Fields fields) {
        quiet = fields.of((byte) quiet);
        if (isOpen()) {
            active = fields.of(active);
            direction = fields.of((byte) direction);
            age = fields.of(age);
            onsetMicros = fields.of(onsetMicros);
            size = fields.of(size);
            furthest = fields.of(furthest);
            announced = fields.of(announced);
            reported = fields.of(reported);
            stoppedUpTo = fields.of(stoppedUpTo);
            recovery.transfer(fields);
        }
    }
}
