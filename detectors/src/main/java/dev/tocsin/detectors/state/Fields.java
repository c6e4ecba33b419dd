package dev.tocsin.detectors.state;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;

/**
 * Saves or loads a sequence of fields, big-endian. One method does both, so the two cannot drift apart: when saving,
 * {@code of} writes its argument and returns it; when loading, it ignores its argument and returns the stored value.
 */
public final class Fields {
    private final boolean loading;
    private final int version;
    private ByteBuffer bytes;

    private Fields(boolean loading, int version, ByteBuffer bytes) {
        this.loading = loading;
        this.version = version;
        this.bytes = bytes;
    }

    /** The bytes of the fields that {@code transfer} passes. */
    public static byte[] save(int version, Consumer<Fields> transfer) {
        Fields fields = new Fields(false, version, ByteBuffer.allocate(1024));
        transfer.accept(fields);
        return Arrays.copyOf(fields.bytes.array(), fields.bytes.position());
    }

    /** Hands stored fields to {@code transfer}, which must take them all. */
    public static void load(int version, byte[] stored, Consumer<Fields> transfer) {
        Fields fields = new Fields(true, version, ByteBuffer.wrap(stored));
        try {
            transfer.accept(fields);
        } catch (BufferUnderflowException e) {
            throw new StateException("stored state is shorter than its layout");
        }
        if (fields.bytes.hasRemaining()) {
            throw new StateException("stored state is longer than its layout");
        }
    }

    /** The version of the layout being saved or loaded. */
    public int version() {
        return version;
    }

    public boolean isLoading() {
        return loading;
    }

    public boolean of(boolean value) {
        return of((byte) (value ? 1 : 0)) != 0;
    }

    public byte of(byte value) {
        if (loading) {
            return bytes.get();
        }
        room(1).put(value);
        return value;
    }

    public int of(int value) {
        if (loading) {
            return bytes.getInt();
        }
        room(Integer.BYTES).putInt(value);
        return value;
    }

    public long of(long value) {
        if (loading) {
            return bytes.getLong();
        }
        room(Long.BYTES).putLong(value);
        return value;
    }

    public float of(float value) {
        return Float.intBitsToFloat(of(Float.floatToRawIntBits(value)));
    }

    public double of(double value) {
        return Double.longBitsToDouble(of(Double.doubleToRawLongBits(value)));
    }

    public String of(String value) {
        return new String(of(value.getBytes(UTF_8)), UTF_8);
    }

    /** Bytes of any length. */
    public byte[] of(byte[] value) {
        int length = length(value.length);
        if (!loading) {
            room(length).put(value);
            return value;
        }
        byte[] stored = new byte[length];
        bytes.get(stored);
        return stored;
    }

    /** A list of names of any length. */
    public List<String> of(List<String> names) {
        String[] all = new String[length(names.size())];
        Arrays.setAll(all, i -> of(loading ? "" : names.get(i)));
        return List.of(all);
    }

    /** The number of items that follow, each of at least one byte; a damaged count never drives an allocation. */
    public int length(int count) {
        int length = of(count);
        if (loading && (length < 0 || length > bytes.remaining())) {
            throw new BufferUnderflowException();
        }
        return length;
    }

    /** A short array of fixed length, loaded in place. Long arrays belong in {@link Pages}. */
    public void each(double[] values) {
        for (int i = 0; i < values.length; i++) {
            values[i] = of(values[i]);
        }
    }

    private ByteBuffer room(int needed) {
        if (bytes.remaining() < needed) {
            bytes = ByteBuffer.allocate(2 * bytes.capacity() + needed).put(bytes.flip());
        }
        return bytes;
    }
}
