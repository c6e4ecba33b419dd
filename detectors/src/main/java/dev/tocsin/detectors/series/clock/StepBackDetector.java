package dev.tocsin.detectors.series.clock;

import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.state.Fields;
import java.util.Arrays;

/**
 * Tells a clock that was set back from records that are merely late. After a step, late records keep coming, each later
 * than the one before, and none comes on the old clock. Records that are sent a second time do the same, so a run is no
 * step while it repeats the series' latest records, or if it starts with the series' first.
 */
final class StepBackDetector {
    private static final int WITNESSES = 3;

    /** A run must last this long, and as long as the grace. Batches that overtake each other do not. */
    private static final long LEAST_SPAN = 10 * Micros.SECOND;

    /** How many records are remembered, by a byte each. Three new ones look like three of them once in 130,000 times. */
    private static final int REMEMBERED = 128;

    private final long graceMicros;
    private final boolean flows;

    /** The hashes of the latest records, in a ring that grows to its full size. */
    private byte[] ring = {};

    private int next;
    private long firstHash;

    private int witnesses;
    private long firstMicros;
    private long lastMicros;
    /** The hashes of the latest three witnesses. */
    private int latest;

    private boolean replaying;

    StepBackDetector(long graceMicros, boolean flows) {
        this.graceMicros = graceMicros;
        this.flows = flows;
    }

    /** Notes a record that has moved the series' clock on, which ends any run. */
    void onClock(Sample record) {
        long hash = hash(record);
        firstHash = ring.length == 0 ? hash : firstHash;
        if (next == ring.length && ring.length < REMEMBERED) {
            ring = Arrays.copyOf(ring, Math.max(8, 4 * ring.length));
        }
        ring[next] = (byte) hash;
        next = (next + 1) % REMEMBERED;
        witnesses = 0;
    }

    /** Whether a record that is behind the newest starts or continues a run, and is not just out of order. */
    boolean isOffClock(long time, long newestMicros, long jumpMicros) {
        if (newestMicros - time > spanMicros()) {
            return true;
        }
        // Flows that ran on into the grace would be counted on top of those that are there.
        return flows
                ? witnesses >= WITNESSES && time - lastMicros <= jumpMicros
                : witnesses > 0 && newestMicros - time > graceMicros;
    }

    /** Adds a late record to the run, and returns whether it changed anything. */
    boolean witness(Sample record, long jumpMicros) {
        long time = record.timeMicros();
        long hash = hash(record);
        if (witnesses == 0 || time < lastMicros - graceMicros || (time - lastMicros > jumpMicros && !replaying)) {
            witnesses = 0;
            firstMicros = time;
            replaying = hash == firstHash;
        } else if (time <= lastMicros) {
            return false;
        }
        witnesses = Math.min(witnesses + 1, WITNESSES);
        lastMicros = time;
        latest = (latest << Byte.SIZE | ((int) hash & 0xff)) & 0xff_ffff;
        return true;
    }

    boolean isConfirmed() {
        return witnesses >= WITNESSES && lastMicros - firstMicros >= spanMicros() && !replaying && !repeatsLatest();
    }

    long firstMicros() {
        return firstMicros;
    }

    long lastMicros() {
        return lastMicros;
    }

    long spanMicros() {
        return Math.max(LEAST_SPAN, graceMicros);
    }

    private boolean repeatsLatest() {
        int three = 0;
        for (int i = 0; i < ring.length; i++) {
            three = (three << Byte.SIZE | (ring[(next + i) % ring.length] & 0xff)) & 0xff_ffff;
            if (three == latest) {
                return true;
            }
        }
        return false;
    }

    private static long hash(Sample record) {
        long hash = record.timeMicros();
        for (int i = 0; i <= record.size(); i++) {
            hash *= 0x9e37_79b9_7f4a_7c15L;
            hash ^= hash >>> 32 ^ (i < record.size() ? Double.doubleToLongBits(record.value(i)) : 0);
        }
        hash *= 0x9e37_79b9_7f4a_7c15L;
        return hash ^ hash >>> 56;
    }

    void transfer(Fields fields) {
        ring = fields.of(ring);
        next = fields.of((byte) next);
        firstHash = fields.of(firstHash);
        witnesses = fields.of((byte) witnesses);
        if (witnesses > 0) {
            firstMicros = fields.of(firstMicros);
            lastMicros = fields.of(lastMicros);
            latest = fields.of(latest);
            replaying = fields.of(replaying);
        }
    }
}
