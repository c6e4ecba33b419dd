package dev.tocsin.traces.capture;

import static dev.tocsin.traces.capture.CaptureFile.hex;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tocsin.detectors.Kind;
import dev.tocsin.traces.capture.Reading.Row;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SnrMeterTest {
    private static final String ADDRESSES = "0000 ffffffffffff 02000000000a";
    private static final String BEACON = "8000" + ADDRESSES;
    private static final String PLAIN = "00000a00 60000000 c4a6";

    /** A beacon from the given transmitter, with a noise of -90 dBm. */
    static byte[] frame(int transmitter, int signalDbm) {
        return ByteBuffer.wrap(hex(PLAIN + BEACON))
                .put(8, (byte) signalDbm)
                .putInt(22, transmitter)
                .array();
    }

    private static Reading read(String packet, String... settings) {
        return Reading.of(
                CaptureFile.pcap(CaptureInterface.RADIOTAP)
                        .record(1, 0, hex(packet))
                        .bytes(),
                Kind.SNR,
                settings);
    }

    @ParameterizedTest
    @CsvSource({
        "signal and noise alone, " + PLAIN,
        "a channel aligned behind the flags, 00001000 6a000000 00 ee 6c09a000 c4a6",
        "a timer aligned behind two words, 00001b00 610000a0 20000000 eeeeeeee 0102030405060708 c4a6 b0",
        "a signal only for each antenna, 00001600 420000a0 200800a0 20080000 00 a6 c400 b001",
        "a signal behind a vendor's fields, 00001d00 020000c0 ff0000a0 60000000 00 ee 001122 00 0300 eeeeee c4a6",
        "a field of unknown size at the end, 00001000 60000010 c4a6 eeeeeeeeeeee",
        "levels above the driver's own reference, 00000a00 00300000 8c6e"
    })
    void findsThirtyDecibelsInEveryLayout(String layout, String header) {
        Reading reading = read(header + BEACON);
        assertThat(reading.rows).as(layout).containsExactly(new Row("02:00:00:00:00:0a", 1_000_000, 30));
        assertThat(reading.notes).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "no transmitter, " + PLAIN + "d400 0000 02000000000a",
        "no transmitter, " + PLAIN + "c400" + ADDRESSES,
        "a bad checksum, 00000b00 62000000 40 c4a6" + BEACON,
        "a bad checksum, 00000c00 60400000 c4a6 0200" + BEACON,
        "an impossible signal, 00000a00 60000000 00a6" + BEACON,
        "an impossible signal, 00000a00 60000000 80a6" + BEACON,
        "no signal level, 00000800 00000000" + BEACON,
        "a damaged radiotap header, 0000ff00 60000000 c4a6" + BEACON,
        "a damaged radiotap header, 00000a00 61000000 c4a6" + BEACON
    })
    void countsTheFramesThatGiveNoSnr(String why, String packet) {
        Reading reading = read(packet);
        assertThat(reading.rows).isEmpty();
        assertThat(reading.passedOver).isEqualTo(Map.of("frames with " + why, 1L));
    }

    @Test
    void anRtsThatSignalsItsBandwidthKeepsItsTransmitter() {
        assertThat(read(PLAIN + "b400 0000 ffffffffffff 03000000000a").keys()).containsExactly("02:00:00:00:00:0a");
    }

    @ParameterizedTest
    @ValueSource(strings = {"00000900 20000000 c4", "00000a00 60000000 c400"})
    void aMissingOrUnknownNoiseIsTheFloor(String header) {
        assertThat(read(header + BEACON).values()).containsExactly(35.0);
        Reading reading = read(header + BEACON, "noise-floor", "-100");
        assertThat(reading.values()).containsExactly(40.0);
        assertThat(reading.notes).singleElement().asString().contains("-100 dBm");
    }

    @Test
    void timesNeverGoBackEvenForATransmitterThatASprayPushedOut() {
        CaptureFile file = CaptureFile.pcap(CaptureInterface.RADIOTAP).record(9, 0, frame(0, -60));
        IntStream.rangeClosed(1, SnrMeter.MOST_TRANSMITTERS).forEach(i -> file.record(1, 0, frame(i, -60)));
        Reading reading = Reading.of(file.record(5, 0, frame(0, -60)).bytes(), Kind.SNR);
        assertThat(reading.rows)
                .filteredOn(row -> row.key().equals("02:00:00:00:00:00"))
                .extracting(Row::timeMicros)
                .containsExactly(9_000_000L, 9_000_000L);
    }

    @Test
    void aSettingOfTheOtherKindIsRefused() {
        assertThatThrownBy(() -> read(PLAIN + BEACON, "interval", "1s")).hasMessageStartingWith("interval: applies");
        assertThatThrownBy(() -> read(PLAIN + BEACON, "key-by", "protocol")).hasMessageStartingWith("key-by: applies");
        assertThatThrownBy(() -> Reading.of(CaptureFile.pcap(1).bytes(), Kind.PACKET_RATE, "noise-floor", "-90"))
                .hasMessageStartingWith("noise-floor: applies");
    }

    @Test
    void aLinkTypeWithNoRadioDataIsNamed() {
        assertThatThrownBy(() -> Reading.of(CaptureFile.pcap(105).bytes(), Kind.SNR))
                .hasMessageContaining("802.11 with no radio header (link type 105)");
        CaptureFile mixed = CaptureFile.pcapng().device(1, "eth0", 6, 0).packet(0, 1, hex("00"));
        assertThatThrownBy(() -> Reading.of(mixed.bytes(), Kind.SNR)).hasMessageContaining("Ethernet (link type 1)");
        mixed.device(CaptureInterface.RADIOTAP, "wlan0", 6, 0).packet(1, 2, frame(1, -60));
        assertThat(Reading.of(mixed.bytes(), Kind.SNR).values()).containsExactly(30.0);
    }
}
