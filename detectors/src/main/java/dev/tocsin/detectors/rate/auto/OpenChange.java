package dev.tocsin.detectors.rate.auto;

import dev.tocsin.detectors.baseline.Recovery;
import dev.tocsin.detectors.state.Fields;

/** A change from its first alarm until the series has recovered, and the quiet spell in which it may flare up again. */
final class OpenChange {
    /** An incident closes after this many normal samples: enough to join the pulses of one attack. */
    static final int QUIET = 20;

    /** The least shift, in standard deviations, that recovery is tested against: what the longest mean can find. */
    private static final double FAINTEST = 0.3;
    /** A larger change is tested against at least this, so that it ends promptly: the least that Shiryaev-Roberts finds. */
    private static final double CLEAR = 0.5;
    /** Ending that takes about a hundred samples, and a series with fewer than ten times as many in a day cannot wait. */
    private static final double FEW_SAMPLES = 1000;
    /** Such a series is tested against this, which takes half as long. */
    private static final double CLEAR_IF_FEW = 0.7;
    /** The odds against cutting a lasting shift in two before it has become the new normal. */
    private static final double ODDS = 10;

    /** An outage takes a sample or two to show in full. One that comes later than this is an event of its own. */
    private static final int SETTLED = 4;

    private static final int NONE = -1;

    private final Recovery recovery = new Recovery();
    private int watch = NONE;
    private int quiet = QUIET + 1;
    private int lasted;
    private int age;
    private boolean stopped;
    private long onsetMicros;
    private float faintest;
    private float enough;

    boolean isActive() {
        return watch != NONE;
    }

    /** Whether a change is going on, or was so lately that the next alarm belongs to it. */
    boolean isOpen() {
        return quiet < QUIET;
    }

    boolean hasJustClosed() {
        return quiet == QUIET;
    }

    /** The watch that found the active change. */
    int watch() {
        return watch;
    }

    /** The samples since it did. */
    int lasted() {
        return lasted;
    }

    long onsetMicros() {
        return onsetMicros;
    }

    /** Starts on a change of this size in standard deviations, which becomes normal if it lasts so many samples. */
    void start(int watch, double size, long onsetMicros, double samples) {
        if (!isOpen()) {
            this.onsetMicros = onsetMicros;
            age = 0;
            stopped = false;
        }
        this.watch = watch;
        lasted = 0;
        faintest = (float) Math.max(FAINTEST, Math.min(samples < FEW_SAMPLES ? CLEAR_IF_FEW : CLEAR, size));
        enough = (float) Math.log(ODDS * Math.max(QUIET, samples));
        recovery.start(size);
    }

    /** Takes a deviation in standard deviations, positive in the change's direction, and says whether the change is over. */
    boolean isOverAfter(double deviation) {
        return recovery.isOverAfter(deviation, faintest, enough);
    }

    /** Whether the change is a lesser one, such that a stop of all traffic would now be news. */
    boolean yieldsToAStop() {
        return isOpen() && age >= SETTLED && !stopped;
    }

    void noteStop() {
        stopped = true;
    }

    void end() {
        watch = NONE;
    }

    /** Ends the change with no quiet spell. */
    void dismiss() {
        end();
        quiet = QUIET + 1;
    }

    /** Counts a sample that has been judged. */
    void tick() {
        lasted = isActive() ? Math.min(lasted, Integer.MAX_VALUE - 1) + 1 : 0;
        age = Math.min(age + 1, SETTLED);
        quiet = isActive() ? 0 : Math.min(quiet + 1, QUIET + 1);
    }

    void transfer(Fields fields) {
        quiet = fields.of((byte) quiet);
        if (isOpen()) {
            watch = fields.of((byte) watch);
            lasted = fields.of(lasted);
            age = fields.of((byte) age);
            stopped = fields.of(stopped);
            onsetMicros = fields.of(onsetMicros);
            faintest = fields.of(faintest);
            enough = fields.of(enough);
            recovery.transfer(fields);
        }
    }
}
