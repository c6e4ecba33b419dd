package dev.tocsin.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Runs the default packet-rate detector on measured series. */
class RealRatesTest {
    private static Instant time(JsonNode alert) {
        return Instant.parse(alert.get("time").asText());
    }

    private static boolean is(JsonNode alert, String state) {
        return alert.get("state").asText().equals(state);
    }

    @Test
    void findsBothShutdownsOfARoutersPortAndClosesTheFirst() {
        List<JsonNode> alerts = Cli.ok(
                        "scan",
                        Cli.data("cisco/interface_latest_generic-counters.csv.gz"),
                        "--kind",
                        "packet-rate",
                        "--key-column",
                        "interface-name",
                        "--value-column",
                        "packets-received",
                        "--counter",
                        "--format",
                        "json")
                .json()
                .stream()
                .filter(alert -> alert.get("key").asText().equals("HundredGigE0/0/0/10"))
                .toList();

        assertAlert(alerts, "OPENED", "07:23:01", 60);
        assertAlert(alerts, "CLOSED", "08:03:01", 300);
        assertAlert(alerts, "OPENED", "08:43:01", 60);
    }

    private static void assertAlert(List<JsonNode> alerts, String state, String after, int seconds) {
        Instant start = Instant.parse("2019-05-19T" + after + "Z");
        assertThat(alerts.stream().filter(alert -> is(alert, state)).map(RealRatesTest::time))
                .as("%s within %d s of %s", state, seconds, after)
                .anyMatch(time -> !time.isBefore(start) && !time.isAfter(start.plusSeconds(seconds)));
    }

    /** The standard profile of Lavin and Ahmad, "Evaluating Real-time Anomaly Detection Algorithms". */
    @Test
    void scoresOnTheNumentaAnomalyBenchmark() throws IOException {
        List<String[]> labels = rows(Cli.data("nab/labels.csv"));
        Tally tally = new Tally();
        try (Stream<Path> files = Files.list(Cli.data("nab/series"))) {
            for (Path file : files.sorted().toList()) {
                List<Instant> times =
                        rows(file).stream().map(row -> instant(row[0])).toList();
                List<Window> windows = labels.stream()
                        .filter(row -> file.endsWith(row[0] + ".csv"))
                        .map(row -> new Window(times.indexOf(instant(row[1])), times.indexOf(instant(row[2]))))
                        .toList();
                int[] detections = Cli.ok("scan", file, "--kind", "packet-rate", "--format", "json").json().stream()
                        .filter(alert -> is(alert, "OPENED"))
                        .mapToInt(alert -> times.indexOf(time(alert)))
                        .toArray();
                tally.add(Math.min(times.size() * 15 / 100, 750), windows, detections);
            }
        }
        double score = 100 * (tally.sum + labels.size()) / (2 * labels.size());
        System.out.printf(
                Locale.ROOT,
                "NAB score %.1f, %d of %d windows found, %d false detections%n",
                score,
                tally.found,
                labels.size(),
                tally.wrong);
        assertThat(score).isGreaterThanOrEqualTo(63);
        assertThat(tally.wrong).isLessThanOrEqualTo(120);
    }

    private record Window(int first, int last) {}

    private static final class Tally {
        private double sum;
        private int found;
        private int wrong;

        /** Detections are row numbers, in order. Those before {@code probation} do not count. */
        void add(int probation, List<Window> windows, int[] detections) {
            Set<Window> missed = new HashSet<>(windows);
            missed.removeIf(window -> window.last() < probation);
            for (int row :
                    Arrays.stream(detections).filter(at -> at >= probation).toArray()) {
                Window latest = windows.stream()
                        .filter(window -> window.first() <= row)
                        .max(Comparator.comparingInt(Window::first))
                        .orElse(null);
                if (latest == null || row > latest.last()) {
                    wrong++;
                    sum += 0.11
                            * (latest == null
                                    ? -1
                                    : weight((double) (row - latest.last()) / (latest.last() - latest.first())));
                } else if (missed.remove(latest)) {
                    found++;
                    sum += weight((row - latest.last() - 1.0) / (latest.last() - latest.first() + 1)) / weight(-1);
                }
            }
            sum -= missed.size();
        }

        private static double weight(double position) {
            return position > 3 ? -1 : 2 / (1 + Math.exp(5 * position)) - 1;
        }
    }

    private static List<String[]> rows(Path file) throws IOException {
        return Files.readAllLines(file).stream()
                .skip(1)
                .map(line -> line.split(",", 3))
                .toList();
    }

    private static Instant instant(String text) {
        return Instant.parse(text.substring(0, 19).replace(' ', 'T') + "Z");
    }
}
