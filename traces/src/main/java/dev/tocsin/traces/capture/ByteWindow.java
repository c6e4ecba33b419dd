package dev.tocsin.traces.capture;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tocsin.detectors.InputException;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Locale;
import java.util.function.IntPredicate;

/**
 * A moving window on a capture's bytes, in which records are parsed in place. It waits only for the bytes that were
 * asked for, so a live capture is never held back.
 */
final class ByteWindow {
    /** The longest record that is held in memory, and so the most that any length field can make a reader allocate. */
    static final int LONGEST_RECORD = 16 << 20;

    private static final int FIRST_CAPACITY = 128 << 10;

    private final InputStream in;
    private final String name;
    private ByteBuffer buffer = ByteBuffer.allocate(FIRST_CAPACITY);
    private int start;
    private int end;
    private long position;
    private boolean exhausted;
    private boolean cutOff;

    ByteWindow(InputStream in, String name) {
        this.in = in;
        this.name = name;
    }

    /** Up to {@code count} of the next bytes. */
    byte[] peek(int count) throws IOException {
        fill(count);
        return Arrays.copyOfRange(buffer.array(), start, Math.min(end, start + count));
    }

    /** Brings the next {@code count} bytes into the window; false if the input ends first. */
    boolean has(int count) throws IOException {
        if (end - start >= count || fill(count)) {
            return true;
        }
        cutOff |= end > start;
        return false;
    }

    /** Moves on, past bytes that need not be in the window. If the input ends first, it was cut off. */
    void skip(long count) throws IOException {
        long left = count;
        while (left > end - start) {
            left -= end - start;
            start = end;
            if (!fill(1)) {
                cutOff = true;
                return;
            }
        }
        start += (int) left;
        position += count;
    }

    /** Whether the input ended inside a record. */
    boolean wasCutOff() {
        return cutOff;
    }

    void markCutOff() {
        cutOff = true;
    }

    /** Takes the byte order in which the word at {@code offset} passes the test, if there is one. */
    boolean adoptOrder(int offset, IntPredicate isMagic) {
        int word = int32(offset);
        if (isMagic.test(Integer.reverseBytes(word))) {
            buffer.order(buffer.order().equals(ByteOrder.BIG_ENDIAN) ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN);
            return true;
        }
        return isMagic.test(word);
    }

    int uint8(int offset) {
        return buffer.get(start + offset) & 0xff;
    }

    int uint16(int offset) {
        return buffer.getChar(start + offset);
    }

    int int32(int offset) {
        return buffer.getInt(start + offset);
    }

    long uint32(int offset) {
        return Integer.toUnsignedLong(int32(offset));
    }

    long int64(int offset) {
        return buffer.getLong(start + offset);
    }

    String text(int offset, int length) {
        return new String(buffer.array(), start + offset, length, UTF_8);
    }

    /** Points the packet at bytes of the window. They stay in place until more are asked for. */
    void lend(Packet packet, int offset, int length) {
        packet.point(buffer.array(), start + offset, length);
    }

    /** An error about the record at the start of the window. */
    InputException damaged(String problem) {
        return new InputException(String.format(
                Locale.ROOT,
                "%s, byte %,d: %s. The capture is damaged from here on; to keep what comes before: head -c %d",
                name,
                position,
                problem,
                position));
    }

    InputException unknownVersion(String format, int major, int minor) {
        return new InputException(name + " is " + format + " version " + major + "." + minor
                + ", which is not read; convert it with: editcap -F pcapng IN OUT");
    }

    private boolean fill(int count) throws IOException {
        if (start + count > buffer.capacity()) {
            ByteBuffer target = count <= buffer.capacity()
                    ? buffer
                    : ByteBuffer.allocate(Math.min(LONGEST_RECORD, 2 * count)).order(buffer.order());
            System.arraycopy(buffer.array(), start, target.array(), 0, end - start);
            buffer = target;
            end -= start;
            start = 0;
        }
        while (end - start < count && !exhausted) {
            try {
                int read = in.read(buffer.array(), end, buffer.capacity() - end);
                exhausted = read < 0;
                end += Math.max(0, read);
            } catch (EOFException e) {
                // A decompressor says so when its own input stops early.
                exhausted = true;
                cutOff = true;
            }
        }
        return end - start >= count;
    }
}
