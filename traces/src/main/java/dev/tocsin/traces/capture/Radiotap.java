package dev.tocsin.traces.capture;

/**
 * Reads the radio fields of a radiotap header (radiotap.org) and the transmitter of the 802.11 frame behind it.
 *
 * <pre>
 * version 1 | unused 1 | length 2 | presence words, 4 each, while bit 31 is set | fields
 * </pre>
 *
 * All of it is little-endian. Fields come in the order of their bits, each aligned from the start of the header.
 * Bit 29 makes the next word start the standard fields again, as for one antenna, and bit 30 gives it to a vendor.
 * The first signal and the first noise are taken: they stand for all antennas together.
 */
final class Radiotap {
    static final int ABSENT = Integer.MIN_VALUE;
    static final long NO_TRANSMITTER = -1;

    private static final int[] ALIGNMENT = {
        8, 1, 1, 2, 2, 1, 1, 2, 2, 2, 1, 1, 1, 1, 2, 2, 1, 1, 4, 1, 4, 2, 8, 2, 2, 2, 1, 2
    };
    private static final int[] SIZE = {
        8, 1, 1, 4, 2, 1, 1, 2, 2, 2, 1, 1, 1, 1, 2, 2, 1, 1, 8, 3, 8, 12, 12, 12, 12, 6, 1, 4
    };

    private static final int FLAGS = 1;
    private static final int SIGNAL_DBM = 5;
    private static final int NOISE_DBM = 6;
    private static final int SIGNAL_DB = 12;
    private static final int NOISE_DB = 13;
    private static final int RECEIVE_FLAGS = 14;
    private static final int STANDARD_NEXT = 1 << 29;
    private static final int VENDOR_NEXT = 1 << 30;
    private static final int FIELD_BITS = STANDARD_NEXT - 1;

    private static final int BAD_FRAME_CHECKSUM = 0x40;
    private static final int BAD_PREAMBLE_CHECKSUM = 0x02;

    /** A bit for each control subtype with a transmitter: trigger, TACK, poll, NDP, block acks, PS-Poll and RTS. */
    private static final int CONTROL_WITH_TRANSMITTER = 0b0000_1111_0011_1100;

    /** Control frames borrow the group bit of the address to signal their bandwidth. */
    private static final long GROUP_BIT = 1L << 40;

    boolean badChecksum;
    int signalDbm;
    int noiseDbm;

    /** Signal and noise above a reference of the driver's own choice. */
    int signalDb;

    int noiseDb;

    private int length;
    private int offset;

    /** Reads the header; false if it is malformed or cut short. */
    boolean read(Packet packet) {
        length = packet.length() >= 8 && packet.uint8(0) == 0 ? packet.littleEndian16(2) : 0;
        if (length < 8 || length > packet.length()) {
            return false;
        }
        offset = 8;
        while (packet.int8(offset - 1) < 0) {
            offset += 4;
            if (offset > length) {
                return false;
            }
        }
        badChecksum = false;
        signalDbm = ABSENT;
        noiseDbm = ABSENT;
        signalDb = ABSENT;
        noiseDb = ABSENT;
        // Drivers get later fields wrong now and then, which does not spoil a signal that came before them.
        return readWords(packet, offset) || signalDbm != ABSENT;
    }

    private boolean readWords(Packet packet, int wordsEnd) {
        boolean standard = true;
        boolean vendor = false;
        for (int at = 4; at < wordsEnd; at += 4) {
            int word = packet.littleEndian32(at);
            for (int bits = vendor ? 0 : word & FIELD_BITS; bits != 0; bits &= bits - 1) {
                int field = Integer.numberOfTrailingZeros(bits);
                if (!standard || field >= SIZE.length) {
                    // The size of this field is not known, so nothing behind it can be found.
                    return true;
                } else if (!align(ALIGNMENT[field], SIZE[field])) {
                    return false;
                }
                take(field, packet.int8(offset));
                offset += SIZE[field];
            }
            standard = (word & STANDARD_NEXT) != 0;
            vendor &= !standard;
            if ((word & VENDOR_NEXT) != 0) {
                if (!align(2, 6)) {
                    return false;
                }
                offset += 6 + packet.littleEndian16(offset + 4);
                vendor = true;
            }
        }
        return true;
    }

    private boolean align(int alignment, int size) {
        offset = (offset + alignment - 1) & -alignment;
        return offset + size <= length;
    }

    private void take(int field, int firstByte) {
        switch (field) {
            case FLAGS -> badChecksum |= (firstByte & BAD_FRAME_CHECKSUM) != 0;
            case RECEIVE_FLAGS -> badChecksum |= (firstByte & BAD_PREAMBLE_CHECKSUM) != 0;
            case SIGNAL_DBM -> signalDbm = signalDbm == ABSENT ? firstByte : signalDbm;
            case NOISE_DBM -> noiseDbm = noiseDbm == ABSENT ? firstByte : noiseDbm;
            case SIGNAL_DB -> signalDb = signalDb == ABSENT ? firstByte & 0xff : signalDb;
            case NOISE_DB -> noiseDb = noiseDb == ABSENT ? firstByte & 0xff : noiseDb;
            default -> {}
        }
    }

    /** The second address of the frame whose header was just read, if that is its transmitter's. */
    long transmitter(Packet packet) {
        if (packet.length() < length + 16) {
            return NO_TRANSMITTER;
        }
        int control = packet.uint8(length);
        long address = packet.bigEndian(length + 10, 6);
        // The low four bits are the protocol version, which is zero, and the type: management, data or control.
        return switch (control & 0x0f) {
            case 0b0000, 0b1000 -> address;
            case 0b0100 ->
                ((CONTROL_WITH_TRANSMITTER >> (control >> 4)) & 1) != 0 ? address & ~GROUP_BIT : NO_TRANSMITTER;
            default -> NO_TRANSMITTER;
        };
    }
}
