package dev.tocsin.traces.capture;

import static dev.tocsin.traces.capture.CaptureFile.hex;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tocsin.detectors.Kind;
import dev.tocsin.detectors.address.IpAddress;
import dev.tocsin.traces.capture.Reading.Row;
import java.io.ByteArrayInputStream;
import java.nio.ByteBuffer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RateMeterTest {
    private static final String MACS = "020000000001 020000000002";
    private static final String UDP4 = "45000014 00000000 4011 0000 c0000201 c6336407";
    private static final String TO_V6 = "20010db8000000000000000000000001 20010db8000000000001000000000009";
    private static final String TCP6 = "60000000 0000 06 40" + TO_V6;

    private static byte[] toAddress(int address) {
        return ByteBuffer.wrap(hex(UDP4)).putInt(16, address).array();
    }

    @Test
    void intervalsStartAtTheFirstPacketAndEmptyOnesAreZeros() {
        byte[] file = CaptureFile.pcap(1).at(10.25, 10.5, 10.75, 12, 12.1).bytes();
        assertThat(Reading.of(file, Kind.PACKET_RATE, "interval", "500ms").rows)
                .containsExactly(
                        new Row("all", 10_750_000, 4),
                        new Row("all", 11_250_000, 2),
                        new Row("all", 11_750_000, 0),
                        new Row("all", 12_250_000, 4));
        assertThat(new Reading()
                        .read(new ByteArrayInputStream(file), Kind.PACKET_RATE, false, "interval", "500ms")
                        .values())
                .containsExactly(4.0, 2.0, 0.0);
    }

    @Test
    void aPacketStampedEarlierCountsInTheCurrentInterval() {
        Reading reading = Reading.of(CaptureFile.pcap(1).at(10, 11, 3, 12).bytes(), Kind.PACKET_RATE);
        assertThat(reading.values()).containsExactly(1.0, 2.0, 1.0);
        assertThat(reading.notes).singleElement().asString().contains("1 packet stamped before");
    }

    @Test
    void aVeryLongGapIsABreakAndTheIntervalBeforeItIsIncomplete() {
        byte[] file = CaptureFile.pcap(1)
                .at(10, 10.5, 11, 1e9 + 0.5, 1e9 + 1, 1e9 + 2)
                .bytes();
        Reading reading = new Reading().read(new ByteArrayInputStream(file), Kind.PACKET_RATE, false);
        assertThat(reading.rows)
                .containsExactly(new Row("all", 11_000_000, 2), new Row("all", 1_000_000_001_500_000L, 2));
        assertThat(reading.notes).singleElement().asString().contains("break in the capture");
        assertThat(Reading.of(
                                CaptureFile.pcap(1)
                                        .at(1, 2 + RateMeter.MOST_ZEROS)
                                        .bytes(),
                                Kind.PACKET_RATE)
                        .rows)
                .hasSize(RateMeter.MOST_ZEROS + 2);
    }

    @ParameterizedTest
    @CsvSource({
        "1, " + MACS + "0800" + UDP4 + ", 198.51.100.7, udp",
        "1, " + MACS + "88a8 0001 8100 0002 86dd" + TCP6 + ", 2001:db8::1:0:0:9, tcp",
        "1, " + MACS + "8847 00001040 00002140" + UDP4 + ", 198.51.100.7, udp",
        "1, " + MACS + "8864 1100 0001 0016 0021" + UDP4 + ", 198.51.100.7, udp",
        "1, " + MACS + "0806 0001, non-ip, arp",
        "1, " + MACS + "0026 4242, non-ip, llc",
        "1, " + MACS + "88f7 00, non-ip, ethertype-0x88f7",
        "1, " + MACS + "0800 4500, truncated, truncated",
        "113, 0000 0001 0006 0200000000010000 0800" + UDP4 + ", 198.51.100.7, udp",
        "276, 86dd 0000 00000003 0001 00 06 0200000000010000" + TCP6 + ", 2001:db8::1:0:0:9, tcp",
        "101, 60000000 0010 00 40" + TO_V6 + "2c00000000000000 3a00000100000000, 2001:db8::1:0:0:9, icmpv6",
        "0, 02000000" + UDP4 + ", 198.51.100.7, udp",
        "108, 0000001e" + TCP6 + ", 2001:db8::1:0:0:9, tcp"
    })
    void findsTheDestinationAndProtocol(int linkType, String packet, String destination, String protocol) {
        byte[] file = CaptureFile.pcap(linkType).record(1, 0, hex(packet)).bytes();
        assertThat(Reading.of(file, Kind.PACKET_RATE, "key-by", "destination").keys())
                .containsExactly(destination);
        assertThat(Reading.of(file, Kind.PACKET_RATE, "key-by", "protocol").keys())
                .containsExactly(protocol);
    }

    @Test
    void writesShortIpv6Addresses() {
        assertThat(new IpAddress(true, 0, 0)).hasToString("::");
        assertThat(new IpAddress(true, 0, 1)).hasToString("::1");
        assertThat(new IpAddress(true, 0xfe80L << 48, 0)).hasToString("fe80::");
        assertThat(new IpAddress(true, 0x0001_0000_0002_0003L, 0x0004_0005_0006_0007L))
                .hasToString("1:0:2:3:4:5:6:7");
    }

    @Test
    void anIdleInterfaceGivesZerosFromItsFirstPacketOn() {
        byte[] file = CaptureFile.pcapng()
                .device(1, "eth0\n1", 0, 0)
                .device(1, "", 0, 0)
                .packet(0, 1, hex("00"))
                .packet(1, 2, hex("00"))
                .bytes();
        assertThat(Reading.of(file, Kind.PACKET_RATE, "key-by", "interface").rows)
                .containsExactly(
                        new Row("eth0\\n1", 2_000_000, 1),
                        new Row("eth0\\n1", 3_000_000, 0),
                        new Row("interface-1", 3_000_000, 1));
    }

    @Test
    void aSprayOfAddressesSharesOneKeyAndLosesNoPacket() {
        CaptureFile file = CaptureFile.pcap(CaptureInterface.RAW);
        IntStream.range(0, RateMeter.MOST_SERIES + 500).forEach(i -> file.record(1, 0, toAddress(i)));
        Reading reading =
                Reading.of(file.record(1, 0, toAddress(0)).bytes(), Kind.PACKET_RATE, "key-by", "destination");
        assertThat(reading.rows)
                .hasSize(RateMeter.MOST_SERIES + 1)
                .contains(new Row("0.0.0.0", 2_000_000, 2), new Row("other", 2_000_000, 500));
        assertThat(reading.notes).singleElement().asString().contains("'other'");
    }

    @Test
    void aSeriesThatStaysIdleEnds() {
        CaptureFile file = CaptureFile.pcap(CaptureInterface.RAW).record(1, 0, toAddress(1));
        IntStream.rangeClosed(1, 10).forEach(i -> file.record(1000L * i, 0, toAddress(2)));
        assertThat(Reading.of(file.bytes(), Kind.PACKET_RATE, "key-by", "destination").rows)
                .filteredOn(row -> row.key().equals("0.0.0.1"))
                .hasSize(1 + RateMeter.MOST_ZEROS);
    }

    @Test
    void aLinkTypeWithNoAddressesIsNamed() {
        assertThatThrownBy(() -> Reading.of(CaptureFile.pcap(253).bytes(), Kind.PACKET_RATE, "key-by", "protocol"))
                .hasMessageContaining("Linux netlink (link type 253)");
    }
}
