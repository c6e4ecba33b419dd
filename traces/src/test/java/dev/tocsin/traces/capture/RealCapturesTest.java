package dev.tocsin.traces.capture;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Kind;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** Compares with what tshark reads from the same files. */
class RealCapturesTest {
    private static byte[] file(String name) throws IOException {
        String data = System.getenv("TOCSIN_DATA");
        assumeTrue(data != null, "TOCSIN_DATA does not name the folder of test data");
        return Files.readAllBytes(Path.of(data, "captures", name));
    }

    @Test
    void everyPacketIsCountedHoweverItIsKeyed() throws IOException {
        List<String> lines =
                new String(file("expected.csv"), UTF_8).lines().skip(1).toList();
        assertThat(lines).isNotEmpty();
        for (String line : lines) {
            String[] cells = line.split(",", 3);
            long timed = Long.parseLong(cells[2]);
            for (Reading reading : List.of(
                    Reading.of(file(cells[0]), Kind.PACKET_RATE, "interval", "1h"),
                    Reading.of(file(cells[0]), Kind.PACKET_RATE, "interval", "1h", "key-by", "interface"))) {
                assertThat(Math.round(reading.total() * 3600)).as(cells[0]).isEqualTo(timed);
                assertThat(reading.passedOver.getOrDefault("packets with no timestamp", 0L))
                        .as(cells[0])
                        .isEqualTo(Long.parseLong(cells[1]) - timed);
            }
        }
    }

    @Test
    void threeRadiotapLayoutsGiveTheirMeans() throws IOException {
        Reading reading = Reading.of(file("radiotap/made-three-layouts.pcap"), Kind.SNR);
        Map<String, DoubleSummaryStatistics> links = reading.rows.stream()
                .collect(Collectors.groupingBy(
                        Reading.Row::key, TreeMap::new, Collectors.summarizingDouble(Reading.Row::value)));
        assertThat(links.entrySet())
                .extracting(link -> String.format(
                        Locale.ROOT,
                        "%s %d %.2f",
                        link.getKey(),
                        link.getValue().getCount(),
                        link.getValue().getAverage()))
                .containsExactly(
                        "02:00:00:00:00:01 976 43.10", "02:00:00:00:00:02 975 30.07", "02:00:00:00:00:03 975 24.99");
        assertThat(reading.passedOver)
                .isEqualTo(Map.of("frames with no transmitter", 59L, "frames with an impossible signal", 14L));
        assertThat(reading.notes).singleElement().asString().contains("cut off", "2,999 whole packets");
    }

    @Test
    void aCaptureWithNoNoiseFieldSaysWhatWasAssumed() throws IOException {
        Reading reading = Reading.of(file("radiotap/signal-only.pcapng"), Kind.SNR);
        assertThat(reading.rows).hasSize(9283);
        assertThat(reading.keys()).hasSize(15);
        assertThat(reading.notes).singleElement().asString().contains("-95 dBm", "--noise-floor");
    }

    @Test
    void snoopIsRefusedByName() throws IOException {
        byte[] snoop = file("assorted/solaris.snoop");
        assertThat(Captures.recognises(snoop)).isTrue();
        assertThatThrownBy(() -> Reading.of(snoop, Kind.PACKET_RATE))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("Solaris snoop");
    }
}
