package dev.tocsin.topology.store;

import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.series.Input;
import dev.tocsin.detectors.series.Monitor;
import dev.tocsin.detectors.state.StateException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.function.Consumer;

/**
 * The one small record that is written for every sample: a series' status, and the samples since its last snapshot.
 * A series is a function of its samples, so the snapshot and this journal restore it exactly. Big-endian:
 *
 * <pre>
 * format (1) | status (1) | detector's version (2) | monitor's fingerprint (8) | last seen, wall-clock ms (8)
 * then for each sample: time (8) | value (8), or for a flow record packets (8) | seconds (8)
 * </pre>
 */
final class Tip {
    /** The low two bits of the status count the open incidents. */
    static final int OPEN_INCIDENTS = 3;

    static final int WATCHING = 4;
    static final int REPORTING = 8;
    static final int HOLDING = 16;
    static final int HAS_SNAPSHOT = 32;

    private static final byte FORMAT = 1;
    private static final int STATUS_AT = 1;
    private static final int VERSION_AT = 2;
    private static final int FINGERPRINT_AT = 4;
    private static final int SEEN_AT = 12;
    private static final int JOURNAL_AT = 20;

    /** At 32 samples the journal and the snapshots that it saves cost about the same in bytes written. */
    private static final int MOST_BYTES = JOURNAL_AT + 32 * 16;

    private Tip() {}

    static byte[] empty(Monitor monitor) {
        return ByteBuffer.allocate(JOURNAL_AT)
                .put(FORMAT)
                .put((byte) 0)
                .putShort((short) monitor.model().stateVersion())
                .putLong(monitor.fingerprint())
                .array();
    }

    /** Checks a stored tip's versions, and says whether it was written under this monitor's model. */
    static boolean isCurrent(byte[] tip, Monitor monitor) {
        String what = "the stored state of the monitor '" + monitor.name() + "'";
        StateException.requireKnown(what, tip.length == 0 ? 0 : Byte.toUnsignedInt(tip[0]), FORMAT);
        if (tip.length < JOURNAL_AT) {
            throw new StateException(what + " is damaged: a record of it has only " + tip.length + " bytes");
        }
        ByteBuffer bytes = ByteBuffer.wrap(tip);
        if (bytes.getLong(FINGERPRINT_AT) != monitor.fingerprint()) {
            return false;
        }
        StateException.requireKnown(
                what, bytes.getShort(VERSION_AT), monitor.model().stateVersion());
        return true;
    }

    static int status(byte[] tip) {
        return tip[STATUS_AT];
    }

    static long seenMillis(byte[] tip) {
        return ByteBuffer.wrap(tip).getLong(SEEN_AT);
    }

    /** Sets the status of a tip that the store has not been given yet. */
    static void stamp(byte[] tip, int status, long seenMillis) {
        ByteBuffer.wrap(tip).put(STATUS_AT, (byte) status).putLong(SEEN_AT, seenMillis);
    }

    static boolean isFull(byte[] tip) {
        return tip.length >= MOST_BYTES;
    }

    /** A copy with one more sample of a scalar kind. */
    static byte[] with(byte[] tip, Sample sample) {
        byte[] longer = Arrays.copyOf(tip, tip.length + Long.BYTES * (1 + sample.size()));
        ByteBuffer bytes = ByteBuffer.wrap(longer).putLong(tip.length, sample.timeMicros());
        for (int i = 0; i < sample.size(); i++) {
            bytes.putDouble(tip.length + Long.BYTES * (1 + i), sample.value(i));
        }
        return longer;
    }

    static void replay(byte[] tip, Input input, Consumer<Sample> samples) {
        Sample sample = new Sample();
        for (ByteBuffer bytes = ByteBuffer.wrap(tip).position(JOURNAL_AT); bytes.hasRemaining(); ) {
            long time = bytes.getLong();
            samples.accept(
                    input == Input.FLOWS
                            ? sample.set(time, Input.FLOW, new double[] {bytes.getDouble(), bytes.getDouble()})
                            : sample.set(time, bytes.getDouble()));
        }
    }
}
