package dev.tocsin.detectors.series.clock;

import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.state.Fields;
import java.time.Duration;

/**
 * The distance from a series' stamps to the inner clock of its intake and detector. The inner clock runs on through a
 * step, as the traffic does, so that what was learned of the time of day stays true.
 */
final class ClockShift {
    private static final long WEEK = Micros.of(Duration.ofDays(7));

    /** A daily profile does not mind being this far out. */
    private static final long HARMLESS = Micros.of(Duration.ofMinutes(15));

    private long offsetMicros;

    /** The offset before the latest step or gap, the last stamp before it, and the first after it. */
    private long formerOffsetMicros;

    private long leftMicros;
    private long landedMicros;

    /** The inner time from which the present offset holds. */
    private long sinceMicros;

    boolean isZero() {
        return offsetMicros == 0 && formerOffsetMicros == 0;
    }

    long inner(long stampMicros) {
        return stampMicros + offsetMicros;
    }

    long stamp(long innerMicros) {
        return innerMicros - (innerMicros >= sinceMicros ? offsetMicros : formerOffsetMicros);
    }

    /** Notes a jump that is taken for a gap in the series, though it may yet turn out to be a clock's mistake. */
    void noteGap(long newest, long landed) {
        formerOffsetMicros = offsetMicros;
        leftMicros = newest;
        landedMicros = landed;
    }

    /** Whether a move undoes the latest step or gap: it lands where the former clock was left, or would be by now. */
    boolean isReturn(long newest, long landed, long slackMicros) {
        long away = landedMicros - leftMicros;
        long slack = Math.max(slackMicros, Math.abs(away) / 16);
        return Long.signum(away) == Long.signum(newest - landed)
                && (Math.abs(landed - leftMicros) <= slack || Math.abs(landed - (newest - away)) <= slack);
    }

    /**
     * Puts the record stamped {@code time} at {@code elapsed} after the newest. With {@code returning} it gets the former
     * clock's time of day and day of the week instead, which may take a gap of up to a week.
     */
    void step(long newest, long landed, long time, long elapsed, boolean returning) {
        long offset = inner(newest) + elapsed - time;
        if (returning && Math.abs(offset - formerOffsetMicros) > HARMLESS) {
            offset += Math.floorMod(formerOffsetMicros - offset, WEEK);
        }
        noteGap(newest, landed);
        sinceMicros = inner(newest) + 1;
        offsetMicros = offset;
    }

    void transfer(Fields fields) {
        if (fields.of(leftMicros != landedMicros)) {
            offsetMicros = fields.of(offsetMicros);
            formerOffsetMicros = fields.of(formerOffsetMicros);
            leftMicros = fields.of(leftMicros);
            landedMicros = fields.of(landedMicros);
            sinceMicros = fields.of(sinceMicros);
        }
    }
}
