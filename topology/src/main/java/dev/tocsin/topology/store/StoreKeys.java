package dev.tocsin.topology.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import org.apache.kafka.common.utils.Bytes;

/**
 * The keys of a monitor's store. All tips come first, so the list of series is read without touching the rest.
 *
 * <pre>
 * 0 | key                              a series' tip
 * 1 | key length (2) | key             its snapshot
 * 1 | key length (2) | key | page (4)  one of its pages
 * 2                                    the incident that says the monitor is full
 * </pre>
 */
final class StoreKeys {
    static final Bytes OVERFLOW = Bytes.wrap(new byte[] {2});

    private static final byte TIP = 0;
    private static final byte BODY = 1;

    private StoreKeys() {}

    /** The tip of the empty key is the prefix of all tips. */
    static Bytes tip(String key) {
        byte[] text = key.getBytes(UTF_8);
        return Bytes.wrap(
                ByteBuffer.allocate(1 + text.length).put(TIP).put(text).array());
    }

    static String keyOfTip(Bytes tip) {
        return new String(tip.get(), 1, tip.get().length - 1, UTF_8);
    }

    /** Also the prefix of the series' pages. */
    static Bytes snapshot(String key) {
        byte[] text = key.getBytes(UTF_8);
        return Bytes.wrap(ByteBuffer.allocate(3 + text.length)
                .put(BODY)
                .putShort((short) text.length)
                .put(text)
                .array());
    }

    static Bytes page(Bytes snapshot, int id) {
        return Bytes.wrap(ByteBuffer.allocate(snapshot.get().length + Integer.BYTES)
                .put(snapshot.get())
                .putInt(id)
                .array());
    }
}
