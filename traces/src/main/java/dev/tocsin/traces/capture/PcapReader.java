package dev.tocsin.traces.capture;

import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Text;
import java.io.IOException;
import java.util.function.Consumer;

/**
 * Reads the classic pcap format (IETF draft-ietf-opsawg-pcap), and files of it that were joined end to end.
 *
 * <pre>
 * file header:   magic 4 | major 2 | minor 2 | unused 8 | snap length 4 | link type 4
 * packet record: seconds 4 | fraction 4 | captured length 4 | original length 4 | bytes
 * </pre>
 */
final class PcapReader implements PacketReader {
    private static final int MICROSECONDS = 0xa1b2c3d4;
    private static final int NANOSECONDS = 0xa1b23c4d;

    /** Written by some home routers; each record header has eight more bytes. */
    private static final int MODIFIED = 0xa1b2cd34;

    private static final int FILE_HEADER = 24;
    private static final int RECORD_HEADER = 16;

    /** libpcap's own limit. Writers often state a snap length below what they store. */
    private static final int USUAL_LONGEST_PACKET = 262_144;

    private final ByteWindow bytes;
    private final Consumer<CaptureInterface> check;
    private CaptureInterface link = new CaptureInterface(CaptureInterface.NULL, "");
    private int recordHeader = RECORD_HEADER;
    private int ticksPerMicro = 1;
    private long longestPacket;

    PcapReader(ByteWindow bytes, Consumer<CaptureInterface> check) {
        this.bytes = bytes;
        this.check = check;
    }

    @Override
    public boolean next(Packet packet) throws IOException {
        while (bytes.has(RECORD_HEADER)) {
            // A later file header is known by its magic number together with version 2.4.
            if (!(isFileHeader() && bytes.adoptOrder(0, PcapReader::isMagic))) {
                return readPacket(packet);
            } else if (bytes.has(FILE_HEADER)) {
                readFileHeader();
            } else {
                break;
            }
        }
        return false;
    }

    private boolean isFileHeader() {
        int major = bytes.uint16(4);
        return longestPacket == 0 || ((major == 2 || major == 0x200) && bytes.uint16(6) == 2 * major);
    }

    private static boolean isMagic(int word) {
        return word == MICROSECONDS || word == NANOSECONDS || word == MODIFIED;
    }

    private void readFileHeader() throws IOException {
        if (bytes.uint16(4) != 2) {
            throw bytes.unknownVersion("pcap", bytes.uint16(4), bytes.uint16(6));
        }
        ticksPerMicro = bytes.int32(0) == NANOSECONDS ? 1000 : 1;
        recordHeader = bytes.int32(0) == MODIFIED ? RECORD_HEADER + 8 : RECORD_HEADER;
        longestPacket =
                Math.min(Math.max(bytes.uint32(16), USUAL_LONGEST_PACKET), ByteWindow.LONGEST_RECORD - recordHeader);
        // The upper half of the field describes frame checksums.
        link = new CaptureInterface(bytes.int32(20) & 0xffff, CaptureInterface.unnamed(0));
        check.accept(link);
        bytes.skip(FILE_HEADER);
    }

    private boolean readPacket(Packet packet) throws IOException {
        long captured = bytes.uint32(8);
        if (captured > longestPacket) {
            throw bytes.damaged("a packet claims " + Text.count(captured, "byte") + ", and the limit is "
                    + Text.number((double) longestPacket));
        } else if (bytes.int64(0) == 0 && bytes.int64(8) == 0) {
            throw bytes.damaged("there are zeros where a packet should be");
        } else if (!bytes.has(recordHeader + (int) captured)) {
            return false;
        }
        packet.timeMicros = bytes.uint32(0) * Micros.SECOND + bytes.uint32(4) / ticksPerMicro;
        packet.link = link;
        bytes.lend(packet, recordHeader, (int) captured);
        bytes.skip(recordHeader + captured);
        return true;
    }
}
