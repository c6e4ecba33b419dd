package dev.tocsin.traces.capture;

import dev.tocsin.detectors.Text;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * Reads the pcapng format (IETF draft-ietf-opsawg-pcapng). Each section has its own byte order and interfaces, and
 * each interface its own link type and clock. Other blocks are skipped without being held in memory.
 *
 * <pre>
 * block:     type 4 | length 4 | body | length 4
 * section:   byte-order magic 4 | major 2 | minor 2 | section length 8 | options
 * interface: link type 2 | unused 2 | snap length 4 | options
 * packet:    interface 4 | time high 4 | time low 4 | captured length 4 | original length 4 | bytes | options
 * option:    code 2 | length 2 | value, padded to 4
 * </pre>
 */
final class PcapngReader implements PacketReader {
    private static final int SECTION = 0x0a0d0d0a;
    private static final int INTERFACE = 1;
    private static final int OBSOLETE_PACKET = 2;
    private static final int SIMPLE_PACKET = 3;
    private static final int ENHANCED_PACKET = 6;
    private static final int BYTE_ORDER_MAGIC = 0x1a2b3c4d;

    private static final int END_OF_OPTIONS = 0;
    private static final int NAME = 2;
    private static final int RESOLUTION = 9;
    private static final int OFFSET = 14;

    private static final int EMPTY_BLOCK = 12;
    private static final int PACKET_HEADER = 28;
    private static final int MOST_INTERFACES = 65_536;
    private static final int LONGEST_NAME = 128;

    private final ByteWindow bytes;
    private final List<Interface> interfaces = new ArrayList<>();

    private record Interface(CaptureInterface link, TimestampResolution ticks) {}

    PcapngReader(ByteWindow bytes) {
        this.bytes = bytes;
    }

    @Override
    public boolean next(Packet packet) throws IOException {
        while (bytes.has(EMPTY_BLOCK)) {
            int type = bytes.int32(0);
            if (type == SECTION && !bytes.adoptOrder(8, word -> word == BYTE_ORDER_MAGIC)) {
                throw bytes.damaged("a section header has no byte-order mark");
            }
            // Some writers leave the padding out of the stated length.
            long stated = bytes.uint32(4);
            long length = padded(stated);
            if (length < shortest(type)) {
                throw bytes.damaged("a block claims only " + Text.count(stated, "byte"));
            }
            boolean timed = type == ENHANCED_PACKET || type == OBSOLETE_PACKET;
            if (!timed && type != SECTION && type != INTERFACE) {
                if (!skipBlock(length)) {
                    return false;
                } else if (type == SIMPLE_PACKET) {
                    packet.timeMicros = Packet.NO_TIME;
                    return true;
                }
            } else if (!loadBlock(length)) {
                return false;
            } else if (timed) {
                readPacket(packet, type, (int) length);
                bytes.skip(length);
                return true;
            } else {
                readHeader(type, (int) length);
                bytes.skip(length);
            }
        }
        return false;
    }

    private static int shortest(int type) {
        return switch (type) {
            case SECTION -> 28;
            case INTERFACE -> 20;
            case ENHANCED_PACKET, OBSOLETE_PACKET -> PACKET_HEADER + 4;
            default -> EMPTY_BLOCK;
        };
    }

    private static long padded(long length) {
        return (length + 3) & ~3L;
    }

    private boolean loadBlock(long length) throws IOException {
        if (length > ByteWindow.LONGEST_RECORD) {
            throw bytes.damaged("a block claims " + Text.count(length, "byte") + ", and the limit is "
                    + Text.number(ByteWindow.LONGEST_RECORD));
        } else if (!bytes.has((int) length)) {
            return false;
        }
        checkTrailer((int) length - 4, length);
        return true;
    }

    private boolean skipBlock(long length) throws IOException {
        bytes.skip(length - 4);
        if (!bytes.has(4)) {
            bytes.markCutOff();
            return false;
        }
        checkTrailer(0, length);
        bytes.skip(4);
        return true;
    }

    private void checkTrailer(int offset, long length) {
        if (padded(bytes.uint32(offset)) != length) {
            throw bytes.damaged("the lengths at the two ends of a block differ");
        }
    }

    private void readHeader(int type, int length) {
        if (type == INTERFACE) {
            readInterface(length - 4);
        } else if (bytes.uint16(12) == 1) {
            interfaces.clear();
        } else {
            throw bytes.unknownVersion("pcapng", bytes.uint16(12), bytes.uint16(14));
        }
    }

    private void readInterface(int end) {
        if (interfaces.size() == MOST_INTERFACES) {
            throw bytes.damaged("a section has more than " + Text.count(MOST_INTERFACES, "interface"));
        }
        String name = "";
        int resolution = TimestampResolution.DEFAULT_RESOLUTION;
        long offsetSeconds = 0;
        for (int at = 16; at + 4 <= end && bytes.uint16(at) != END_OF_OPTIONS; ) {
            int code = bytes.uint16(at);
            int size = bytes.uint16(at + 2);
            at += 4;
            if (at + size > end || (code == RESOLUTION && size != 1) || (code == OFFSET && size != 8)) {
                throw bytes.damaged("option " + code + " of an interface has the wrong length");
            } else if (code == NAME) {
                name = Text.printable(
                        bytes.text(at, Math.min(size, LONGEST_NAME)).trim());
            } else if (code == RESOLUTION) {
                resolution = bytes.uint8(at);
            } else if (code == OFFSET) {
                offsetSeconds = bytes.int64(at);
            }
            at += (int) padded(size);
        }
        CaptureInterface link = new CaptureInterface(
                bytes.uint16(8), name.isEmpty() ? CaptureInterface.unnamed(interfaces.size()) : name);
        interfaces.add(new Interface(link, new TimestampResolution(resolution, offsetSeconds)));
    }

    private void readPacket(Packet packet, int type, int length) {
        // The obsolete block shares the word between the interface and a count of drops.
        long index = type == OBSOLETE_PACKET ? bytes.uint16(8) : bytes.uint32(8);
        long captured = bytes.uint32(20);
        if (index >= interfaces.size()) {
            throw bytes.damaged("a packet names interface " + index + ", which its section has not described");
        } else if (captured > length - PACKET_HEADER - 4) {
            throw bytes.damaged("a packet claims " + Text.count(captured, "byte") + ", more than its block holds");
        }
        Interface source = interfaces.get((int) index);
        packet.link = source.link();
        packet.timeMicros = source.ticks().toMicros((bytes.uint32(12) << 32) | bytes.uint32(16));
        bytes.lend(packet, PACKET_HEADER, (int) captured);
    }
}
