package dev.tocsin.traces.capture;

import static dev.tocsin.traces.capture.CaptureFile.hex;
import static java.nio.ByteOrder.BIG_ENDIAN;
import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tocsin.detectors.Kind;
import dev.tocsin.traces.capture.Reading.Row;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FormatsTest {
    private static final byte[] FRAME = SnrMeterTest.frame(1, -60);

    private static List<Long> times(CaptureFile file) {
        return Reading.of(file.bytes(), Kind.SNR).rows.stream()
                .map(Row::timeMicros)
                .toList();
    }

    @Test
    void joinedPcapFilesKeepTheirOwnByteOrderAndResolution() {
        CaptureFile file = CaptureFile.pcap(CaptureInterface.RADIOTAP)
                .record(10, 5, FRAME)
                .header(BIG_ENDIAN, 0xa1b23c4d, CaptureInterface.RADIOTAP)
                .record(11, 5_999, FRAME)
                .header(BIG_ENDIAN, 0xa1b2c3d4, CaptureInterface.RADIOTAP | 0x2400_0000)
                .record(3_000_000_000L, 7, FRAME);
        assertThat(times(file)).containsExactly(10_000_005L, 11_000_005L, 3_000_000_000_000_007L);
    }

    @Test
    void theModifiedFormatHasLongerRecordHeaders() {
        CaptureFile file = new CaptureFile()
                .header(BIG_ENDIAN, 0xa1b2cd34, CaptureInterface.RADIOTAP)
                .raw(ByteBuffer.allocate(24)
                        .putInt(4)
                        .putInt(2)
                        .putInt(FRAME.length)
                        .array())
                .raw(FRAME);
        assertThat(times(file)).containsExactly(4_000_002L);
    }

    @Test
    void everyInterfaceOfEverySectionHasItsOwnClock() {
        CaptureFile file = CaptureFile.pcapng()
                .device(CaptureInterface.RADIOTAP, "a", 3, 0)
                .device(CaptureInterface.RADIOTAP, "b", 9, 100)
                .packet(0, 1_500, FRAME)
                .block(0x0bad, ByteBuffer.allocate(300_001))
                .packet(1, 2_000_000_999, FRAME)
                .section(BIG_ENDIAN)
                .device(CaptureInterface.RADIOTAP, "c", 0x80 + 10, -50)
                .device(CaptureInterface.RADIOTAP, "d", 12, 0)
                .packet(0, 1024 * 300 + 512, FRAME)
                .packet(1, Long.parseUnsignedLong("10000000000000000000"), FRAME)
                .section(LITTLE_ENDIAN);
        assertThat(times(file)).containsExactly(1_500_000L, 102_000_000L, 250_500_000L, 10_000_000_000_000L);
    }

    @Test
    void aPacketLargerThanTheWindowIsRead() {
        CaptureFile file = CaptureFile.pcapng()
                .device(CaptureInterface.RADIOTAP, "a", 6, 0)
                .packet(0, 1, Arrays.copyOf(FRAME, 1 << 20))
                .packet(0, 2, FRAME);
        assertThat(times(file)).containsExactly(1L, 2L);
    }

    @Test
    void aLengthPastTheLimitIsRefusedWithItsPlace() {
        byte[] pcap = CaptureFile.pcap(1)
                .at(1)
                .raw(hex("01000000 00000000 ffffff7f ffffff7f"))
                .bytes();
        assertThatThrownBy(() -> Reading.of(pcap, Kind.PACKET_RATE))
                .hasMessageContainingAll("test.pcap, byte 40", "2,147,483,647 bytes", "limit is 262,144");
        byte[] pcapng =
                CaptureFile.pcapng().raw(hex("06000000 fcffffff 00000000")).bytes();
        assertThatThrownBy(() -> Reading.of(pcapng, Kind.PACKET_RATE))
                .hasMessageContainingAll("byte 28", "limit is 16,777,216");
    }

    @Test
    void aTailOfZerosIsNotReadAsPackets() {
        byte[] file = CaptureFile.pcap(1).at(1).raw(new byte[64]).bytes();
        assertThatThrownBy(() -> Reading.of(file, Kind.PACKET_RATE)).hasMessageContainingAll("zeros", "head -c 40");
    }

    @Test
    void aPacketOfAnUndescribedInterfaceIsRefused() {
        byte[] file = CaptureFile.pcapng()
                .device(1, "a", 6, 0)
                .section(BIG_ENDIAN)
                .packet(0, 1, FRAME)
                .bytes();
        assertThatThrownBy(() -> Reading.of(file, Kind.PACKET_RATE)).hasMessageContaining("names interface 0");
    }

    @Test
    void aTruncatedGzipStreamCountsAsCutOff() throws IOException {
        ByteArrayOutputStream zipped = new ByteArrayOutputStream();
        try (GZIPOutputStream out = new GZIPOutputStream(zipped)) {
            out.write(CaptureFile.pcap(1).at(1, 1.5, 2).bytes());
        }
        InputStream cut = new GZIPInputStream(new ByteArrayInputStream(zipped.toByteArray(), 0, zipped.size() - 4));
        Reading reading = new Reading().read(cut, Kind.PACKET_RATE, true);
        assertThat(reading.values()).containsExactly(2.0, 1.0);
        assertThat(reading.notes).singleElement().asString().contains("cut off");
    }

    @Test
    void aFrameIsHandedOverBeforeAnyLaterByteIsAskedFor() {
        for (CaptureFile file : List.of(
                CaptureFile.pcap(CaptureInterface.RADIOTAP).record(1, 0, FRAME).record(2, 0, FRAME),
                CaptureFile.pcapng()
                        .device(CaptureInterface.RADIOTAP, "a", 6, 0)
                        .packet(0, 1, FRAME)
                        .packet(0, 2, FRAME))) {
            Reading reading = new Reading();
            InputStream trickle = new ByteArrayInputStream(file.bytes()) {
                @Override
                public synchronized int read(byte[] into, int offset, int length) {
                    assertThat(reading.rows).hasSize((int) file.packetsWithin(pos));
                    return super.read(into, offset, 1);
                }
            };
            assertThat(reading.read(trickle, Kind.SNR, false).rows).hasSize(2);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "time,key,snr", "GMBU,value", "RTSS\tvalue", "\n\r\r\ntime,value\n"})
    void aTableIsNotTakenForACapture(String text) {
        assertThat(Captures.recognises(text.getBytes(UTF_8))).isFalse();
    }

    @Test
    void otherFormatsAndKindsAreRefusedByName() {
        assertThatThrownBy(() -> Reading.of(hex("474d4255 0002"), Kind.SNR)).hasMessageContaining("Network Monitor");
        assertThatThrownBy(() -> Reading.of(CaptureFile.pcap(1).bytes(), Kind.GRID))
                .hasMessageContaining("holds no grid measurements");
    }
}
