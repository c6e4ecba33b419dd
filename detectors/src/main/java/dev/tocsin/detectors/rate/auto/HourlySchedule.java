package dev.tocsin.detectors.rate.auto;

import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.state.Fields;
import dev.tocsin.detectors.state.Pages;
import java.util.Arrays;

/**
 * Bursts and dips that come at the same minutes of most hours. It keeps the largest of each way in each minute of the last
 * eight hours. A minute is scheduled if four of the seven hours before had one within two minutes of it.
 */
final class HourlySchedule {
    private static final int HOURS = 8;
    private static final int MINUTES = 60;
    private static final long MINUTE = 60 * Micros.SECOND;
    /** Jobs do not start on the second, nor always take as long. */
    private static final int LEEWAY = 2;

    private final PackedSizes sizes;
    private final float[] hours = new float[HOURS - 1];
    /** A bit for each minute of the hour that has a burst on record. The pages of the others are never read. */
    private long occupied;

    /** Whether most of the present hour would be scheduled. That is a pulsing attack or a noisy series, and no job. */
    private boolean crowded;

    private long minute;
    private float up;
    private float down;
    private float usualUp;
    private float usualDown;

    HourlySchedule(Pages pages) {
        sizes = new PackedSizes(pages, MINUTES * HOURS * 2);
    }

    void advance(long timeMicros) {
        long now = Math.floorDiv(timeMicros, MINUTE);
        if (now == minute) {
            return;
        }
        store(minute, up, down);
        for (long skipped = Math.max(minute + 1, now - MINUTES * HOURS); skipped < now && occupied != 0; skipped++) {
            store(skipped, 0, 0);
        }
        if (Math.floorDiv(now, MINUTES) != Math.floorDiv(minute, MINUTES)) {
            crowded = isCrowdedFrom(now);
        }
        minute = now;
        up = 0;
        down = 0;
        usualUp = crowded ? 0 : usual(now, 0);
        usualDown = crowded ? 0 : usual(now, 1);
    }

    /** Notes a burst, or a dip if it is negative, in the present minute. */
    void record(double size) {
        up = Math.max(up, (float) size);
        down = Math.max(down, (float) -size);
    }

    /** How far the present minute usually goes in this direction; 0 if it is not scheduled. */
    double reach(int direction) {
        return direction > 0 ? usualUp : usualDown;
    }

    /** How far the minute of a time that is still to come usually rises. */
    double riseAt(long timeMicros) {
        return crowded ? 0 : usual(Math.floorDiv(timeMicros, MINUTE), 0);
    }

    private boolean isCrowdedFrom(long start) {
        if (Long.bitCount(occupied) * (2 * LEEWAY + 1) <= MINUTES / 2) {
            return false;
        }
        int scheduled = 0;
        for (long at = start; at < start + MINUTES; at++) {
            scheduled += usual(at, 0) + usual(at, 1) > 0 ? 1 : 0;
        }
        return scheduled > MINUTES / 2;
    }

    private void store(long at, float burst, float dip) {
        if (!isOccupied(at) && burst + dip == 0) {
            return;
        }
        boolean any = burst + dip > 0;
        for (int back = 1; back < HOURS; back++) {
            long then = at - (long) back * MINUTES;
            if (!isOccupied(at)) {
                put(then, 0, 0);
            }
            any |= get(then, 0) + get(then, 1) > 0;
        }
        put(at, burst, dip);
        occupied = any ? occupied | bit(at) : occupied & ~bit(at);
    }

    private float usual(long at, int side) {
        boolean any = false;
        for (int near = -LEEWAY; near <= LEEWAY; near++) {
            any |= isOccupied(at + near);
        }
        if (!any) {
            return 0;
        }
        Arrays.fill(hours, 0);
        for (int near = -LEEWAY; near <= LEEWAY; near++) {
            for (int back = 1; back < HOURS && isOccupied(at + near); back++) {
                hours[back - 1] = Math.max(hours[back - 1], get(at + near - (long) back * MINUTES, side));
            }
        }
        Arrays.sort(hours);
        return hours[hours.length / 2];
    }

    private boolean isOccupied(long at) {
        return (occupied & bit(at)) != 0;
    }

    private static long bit(long at) {
        return 1L << Math.floorMod(at, MINUTES);
    }

    private float get(long at, int side) {
        return sizes.get(index(at) + side);
    }

    private void put(long at, float burst, float dip) {
        sizes.set(index(at), burst);
        sizes.set(index(at) + 1, dip);
    }

    private static int index(long at) {
        return 2 * (Math.floorMod(at, MINUTES) * HOURS + Math.floorMod(Math.floorDiv(at, MINUTES), HOURS));
    }

    void transfer(Fields fields) {
        // With nothing on record, the present minute does not matter.
        if (!fields.of(occupied != 0 || crowded || up + down + usualUp + usualDown > 0)) {
            return;
        }
        occupied = fields.of(occupied);
        crowded = fields.of(crowded);
        minute = fields.of(minute);
        up = fields.of(up);
        down = fields.of(down);
        usualUp = fields.of(usualUp);
        usualDown = fields.of(usualDown);
    }
}
