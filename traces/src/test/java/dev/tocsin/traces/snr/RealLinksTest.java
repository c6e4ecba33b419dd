package dev.tocsin.traces.snr;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.tocsin.detectors.Kind;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Resources;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.series.Alert;
import dev.tocsin.detectors.series.Monitor;
import dev.tocsin.detectors.series.Series;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.traces.MeasurementSink;
import dev.tocsin.traces.ReadLog;
import dev.tocsin.traces.capture.Captures;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** Runs the default detector on measured links. */
class RealLinksTest {
    private static Path file(String name) {
        String data = System.getenv("TOCSIN_DATA");
        assumeTrue(data != null, "TOCSIN_DATA does not name the folder of test data");
        return Path.of(data, name);
    }

    private static final class Watcher implements MeasurementSink, ReadLog {
        private final Monitor monitor = Monitor.of("test", Kind.SNR, Settings.NONE, Resources.NONE);
        private final Map<String, Series> links = new HashMap<>();
        private final List<Alert> alerts = new ArrayList<>();

        @Override
        public void accept(String key, Sample sample) {
            links.computeIfAbsent(key, unused -> new Series(monitor, key)).accept(sample, alerts::add);
        }

        List<Alert> opened() {
            return alerts.stream()
                    .filter(alert -> alert.state() == Alert.State.OPENED)
                    .toList();
        }

        @Override
        public void skipped(String place, String problem) {
            throw new AssertionError(place + ": " + problem);
        }

        @Override
        public void passedOver(String what, long count) {}

        @Override
        public void note(String message) {}
    }

    private static List<Alert> openedIn(String capture) throws IOException {
        Watcher watcher = new Watcher();
        try (InputStream in = Files.newInputStream(file("captures/radiotap/" + capture))) {
            Captures.read(in, capture, "all", Kind.SNR, Settings.NONE, false, watcher, watcher);
        }
        return watcher.opened();
    }

    private static List<String[]> rows(String name) throws IOException {
        return Files.readAllLines(file(name)).stream()
                .skip(1)
                .map(line -> line.split(",", 3))
                .toList();
    }

    @Test
    void findsFiveDecibelsOfAddedNoise() throws IOException {
        Watcher watcher = new Watcher();
        for (String[] row : rows("snr/links.csv")) {
            watcher.accept(row[1], new Sample().set(Micros.of(Instant.parse(row[0])), Double.parseDouble(row[2])));
        }
        Map<String, Long> starts = rows("snr/labels.csv").stream()
                .collect(Collectors.toMap(row -> row[0], row -> Micros.of(Instant.parse(row[1]))));
        Map<Boolean, List<Alert>> inTime = watcher.opened().stream()
                .collect(Collectors.partitioningBy(alert -> alert.timeMicros() >= starts.get(alert.key())));
        List<Long> delays = inTime.get(true).stream()
                .collect(Collectors.toMap(Alert::key, alert -> alert.timeMicros() - starts.get(alert.key()), Math::min))
                .values()
                .stream()
                .sorted()
                .toList();
        assertThat(inTime.get(false)).hasSizeLessThanOrEqualTo(1);
        assertThat(delays).hasSizeGreaterThanOrEqualTo(24);
        assertThat(delays.get(delays.size() / 2)).isLessThanOrEqualTo(1_500_000);
    }

    /** Each jammed run starts with the same clean polls, so false incidents are counted on the clean runs alone. */
    @Test
    void findsRealJammersInAnAccessPointsPolls() throws IOException {
        Watcher watcher = new Watcher();
        for (String[] row : rows("jamshield/links.csv")) {
            long time = Math.round(Double.parseDouble(row[0]) * Micros.SECOND);
            watcher.accept(row[1], new Sample().set(time, Double.parseDouble(row[2])));
        }
        Map<String, Long> starts = rows("jamshield/labels.csv").stream()
                .collect(Collectors.toMap(row -> row[0], row -> Micros.of(Instant.parse(row[1]))));
        assertThat(watcher.opened().stream().filter(alert -> !starts.containsKey(alert.key())))
                .hasSizeLessThanOrEqualTo(4);
        assertThat(watcher.opened().stream()
                        .filter(alert -> alert.timeMicros() >= starts.getOrDefault(alert.key(), Long.MAX_VALUE))
                        .map(Alert::key)
                        .distinct())
                .hasSizeGreaterThanOrEqualTo(23);
    }

    @Test
    void eachJammedTransmitterOfACaptureGetsOneIncident() throws IOException {
        assertThat(openedIn("made-three-layouts.pcap"))
                .extracting(Alert::key)
                .containsExactlyInAnyOrder("02:00:00:00:00:01", "02:00:00:00:00:02");
    }

    @Test
    void aCaptureWithNoJammingStaysQuiet() throws IOException {
        assertThat(openedIn("signal-only.pcapng")).hasSizeLessThanOrEqualTo(2);
    }
}
