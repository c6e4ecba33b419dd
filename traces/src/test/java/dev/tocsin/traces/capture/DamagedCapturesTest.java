package dev.tocsin.traces.capture;

import static dev.tocsin.traces.capture.CaptureFile.hex;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Kind;
import java.io.ByteArrayInputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DamagedCapturesTest {
    private static final byte[] RADIO = hex(
            "00001d00 020000c0 ff0000a0 60000000 00 ee 001122 00 0300 eeeeee c4a6 8000 0000 ffffffffffff 02000000000a");
    private static final byte[] WIRED = hex("020000000001 020000000002 8100 0001 8847 00002140 60000000 0010 00 40"
            + "00".repeat(32) + "2c00000000000000 3a00000100000000");

    private static CaptureFile capture(boolean nextGeneration, boolean radio) {
        int linkType = radio ? CaptureInterface.RADIOTAP : CaptureInterface.ETHERNET;
        CaptureFile file = nextGeneration ? new CaptureFile() : CaptureFile.pcap(linkType);
        for (int i = 1; i <= 6; i++) {
            if (!nextGeneration) {
                file.record(i, 0, radio ? RADIO : WIRED);
                continue;
            } else if (i % 3 == 1) {
                file.section(i == 1 ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN)
                        .device(linkType, "if", 3, 7);
            }
            file.block(5, ByteBuffer.allocate(12)).packet(0, 1000L * i, radio ? RADIO : WIRED);
        }
        return file;
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aCutAnywhereGivesExactlyTheWholePackets(boolean nextGeneration) {
        CaptureFile file = capture(nextGeneration, true);
        byte[] bytes = file.bytes();
        for (int length = 12; length <= bytes.length; length++) {
            Reading reading = Reading.of(Arrays.copyOf(bytes, length), Kind.SNR);
            assertThat(reading.rows).hasSize((int) file.packetsWithin(length));
            if (file.packetsWithin(length + 8) > file.packetsWithin(length)) {
                assertThat(reading.notes).singleElement().asString().contains("cut off");
            } else if (file.packetsWithin(length - 1) < file.packetsWithin(length)) {
                assertThat(reading.notes).isEmpty();
            }
        }
    }

    @Property(tries = 3000, seed = "4")
    void damageGivesOrderedMeasurementsOrAnErrorThatNamesTheFile(
            @ForAll boolean nextGeneration,
            @ForAll @IntRange(max = 3) int use,
            @ForAll @IntRange(min = 1, max = 8) int wounds,
            @ForAll long seed) {
        byte[] bytes = capture(nextGeneration, use == 3).bytes();
        SplittableRandom random = new SplittableRandom(seed);
        for (int i = 0; i < wounds; i++) {
            int at = random.nextInt(bytes.length - 4);
            int[] fills = {0, 0xff, 0x80, random.nextInt(256)};
            Arrays.fill(bytes, at, at + random.nextInt(1, 5), (byte) fills[random.nextInt(fills.length)]);
        }
        String[] settings = use == 3
                ? new String[0]
                : new String[] {
                    "key-by", List.of("destination", "protocol", "interface").get(use)
                };
        Reading reading = new Reading();
        try {
            reading.read(new ByteArrayInputStream(bytes), use == 3 ? Kind.SNR : Kind.PACKET_RATE, true, settings);
        } catch (InputException e) {
            assertThat(e).hasMessageStartingWith("test.pcap");
        }
        Map<String, Long> latest = new HashMap<>();
        assertThat(reading.rows).allMatch(row -> {
            Long before = latest.put(row.key(), row.timeMicros());
            return Double.isFinite(row.value()) && (before == null || row.timeMicros() >= before + (use == 3 ? 0 : 1));
        });
    }
}
