package dev.tocsin.traces.capture;

import java.util.Objects;

/** One captured packet. A reader refills the same instance, and the bytes are borrowed until it does. */
final class Packet {
    /** The format stored no time. */
    static final long NO_TIME = Long.MIN_VALUE;

    /** The stored time is before 1970 or after 9999, as when a clock offset has wrapped around. */
    static final long IMPOSSIBLE_TIME = Long.MIN_VALUE + 1;

    long timeMicros;
    CaptureInterface link = new CaptureInterface(CaptureInterface.NULL, "");

    private byte[] bytes = new byte[0];
    private int start;
    private int length;

    void point(byte[] bytes, int start, int length) {
        this.bytes = bytes;
        this.start = start;
        this.length = length;
    }

    /** The number of bytes captured. */
    int length() {
        return length;
    }

    int int8(int offset) {
        return bytes[start + Objects.checkIndex(offset, length)];
    }

    int uint8(int offset) {
        return int8(offset) & 0xff;
    }

    /** Up to eight bytes in network order. */
    long bigEndian(int offset, int count) {
        long value = 0;
        for (int i = 0; i < count; i++) {
            value = (value << 8) | uint8(offset + i);
        }
        return value;
    }

    int littleEndian16(int offset) {
        return uint8(offset) | (uint8(offset + 1) << 8);
    }

    int littleEndian32(int offset) {
        return littleEndian16(offset) | (littleEndian16(offset + 2) << 16);
    }
}
