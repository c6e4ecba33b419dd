package dev.tocsin.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The water kind from the command line, as docs/water.md describes it. */
@Tag("slow")
class WaterCommandsTest {
    private static final String RESERVOIR = "../examples/reservoir.yaml";

    private static Path simulate(Path folder, String name, Object... flags) throws IOException {
        Object[] args = Stream.concat(Stream.of("simulate", "--kind", "water"), Stream.of(flags))
                .toArray();
        return Files.writeString(folder.resolve(name + ".csv"), Cli.ok(args).out());
    }

    private static List<JsonNode> scan(Path trace, Object model) {
        return Cli.ok("scan", trace, "--kind", "water", "--model", model, "--format", "json")
                .json();
    }

    private static Instant time(JsonNode alert) {
        return Instant.parse(alert.get("time").asText());
    }

    @Test
    void aSimulatedTheftIsFoundBeforeItEnds(@TempDir Path folder) throws IOException {
        Path trace =
                simulate(folder, "theft", "--duration", "4h", "--attack-at", "1h", "--start", "2026-01-01T00:00:00Z");
        List<JsonNode> alerts = scan(trace, RESERVOIR);
        assertThat(alerts).extracting(alert -> alert.get("state").asText()).containsExactly("OPENED", "CLOSED");
        assertThat(time(alerts.get(0)))
                .isBetween(Instant.parse("2026-01-01T01:00:00Z"), Instant.parse("2026-01-01T01:11:40Z"));
        assertThat(alerts.get(0).get("message").asText()).contains("'water-theft'");
    }

    @Test
    void aModelFittedToSimulatedHistoryFindsALargeTheft(@TempDir Path folder) throws IOException {
        Path history = simulate(folder, "history", "--duration", "10d", "--attack", "none", "--seed", "1");
        Path model = folder.resolve("plant.yaml");
        assertThat(Cli.ok("fit", history, "--kind", "water", "--out", model).out())
                .contains("reservoir_head", "too short");
        Path trace = simulate(
                folder,
                "theft",
                "--duration",
                "4h",
                "--attack-size",
                "3",
                "--seed",
                "2",
                "--start",
                "2026-01-01T00:00:00Z");
        assertThat(time(scan(trace, model).get(0)))
                .isBetween(Instant.parse("2026-01-01T02:00:00Z"), Instant.parse("2026-01-01T02:11:40Z"));

        Cli simulated = Cli.run("simulate", "--kind", "water", "--model", model);
        assertThat(simulated.status()).isEqualTo(2);
        assertThat(simulated.err()).contains("only a state-space model can be simulated");
    }

    @Test
    void anAttackThatCannotBeSimulatedIsRefused() {
        assertThat(Cli.run("simulate", "--kind", "water", "--attack", "flood").err())
                .contains("'flood'", "water-theft");
        assertThat(Cli.run("simulate", "--kind", "water", "--attack-at", "2d").err())
                .contains("after the trace's last sample");
        assertThat(Cli.run("simulate", "--kind", "water", "--attack-for", "1h").err())
                .contains("longer than the attack's profile");
    }

    @Test
    void calibrateGivesThePapersFigures() {
        JsonNode result = Cli.ok(
                        "calibrate",
                        "--detector",
                        "fma",
                        "--model",
                        RESERVOIR,
                        "--threshold",
                        "20",
                        "--within",
                        "24",
                        "--format",
                        "json")
                .json()
                .get(0);
        assertThat(result.get("falseAlarmProbability").asDouble()).isCloseTo(0.0047, withinPercentage(5));
        assertThat(result.get("missProbability").asDouble()).isCloseTo(0.0103, withinPercentage(5));
    }

    /** S is the competition's score: the mean of a term for the time to detection and the balanced accuracy by hour. */
    @Test
    void batadalsAttacksAreFoundFromHistoryAlone(@TempDir Path folder) throws IOException {
        Path model = folder.resolve("town.yaml");
        Cli.ok(
                "fit",
                Cli.data("batadal/BATADAL_dataset03.csv"),
                "--kind",
                "water",
                "--ignore-column",
                "ATT_FLAG",
                "--out",
                model);
        Path trace = Cli.data("batadal/BATADAL_dataset04.csv");
        List<Instant[]> incidents = incidents(scan(trace, model));
        List<int[]> attacks = Files.readAllLines(Cli.data("batadal/labels.csv")).stream()
                .skip(1)
                .map(line -> line.split(",", -1))
                .map(cells -> new int[] {hour(Instant.parse(cells[1])), hour(Instant.parse(cells[2])) + 1})
                .toList();
        BitSet attacked = new BitSet();
        attacks.forEach(attack -> attacked.set(attack[0], attack[1]));
        BitSet flagged = new BitSet();
        int falseIncidents = 0;
        for (Instant[] incident : incidents) {
            flagged.set(hour(incident[0]), hour(incident[1]));
            falseIncidents += attacked.get(hour(incident[0]), hour(incident[1])).isEmpty() ? 1 : 0;
        }
        assertThat(falseIncidents).isLessThanOrEqualTo(3);
        assertThat(attacks)
                .hasSize(7)
                .noneMatch(attack -> flagged.get(attack[0], attack[1]).isEmpty());

        double wait = attacks.stream()
                .mapToDouble(attack -> (double) (flagged.nextSetBit(attack[0]) - attack[0]) / (attack[1] - attack[0]))
                .average()
                .orElseThrow();
        double hits = (double) flagged.stream().filter(attacked::get).count();
        int cleanHours = Files.readAllLines(trace).size() - 1 - attacked.cardinality();
        double accuracy = (hits / attacked.cardinality() + 1 - (flagged.cardinality() - hits) / cleanHours) / 2;
        assertThat((1 - wait + accuracy) / 2).isGreaterThanOrEqualTo(0.975);
    }

    /** An event is found if an incident opens during it. The open share is of the samples outside every event. */
    @ParameterizedTest
    @CsvSource({"gecco, 45, 12, 0.03, 0.5", "canary, 12, 6, 0.15, 0.5", "skab, 14, 17, 0.15, 0.70"})
    void eventsAreFoundOnRealSensors(
            String plant, int leastFound, int mostFalse, double mostOpen, double leastF1, @TempDir Path folder)
            throws IOException {
        Map<String, List<Instant[]>> events = Files.readAllLines(Cli.data("plants/" + plant + "/labels.csv")).stream()
                .skip(1)
                .map(line -> line.split(",", -1))
                .collect(Collectors.groupingBy(
                        cells -> cells[0],
                        Collectors.mapping(
                                cells -> new Instant[] {
                                    Instant.parse(cells[1]),
                                    Instant.parse(cells[2]).plusMillis(1)
                                },
                                Collectors.toList())));
        long found = 0;
        long falseIncidents = 0;
        double[][] samples = new double[2][2];
        for (Map.Entry<String, List<Instant[]>> run : events.entrySet()) {
            Path model = folder.resolve(run.getKey() + ".yaml");
            String name = "plants/" + plant + "/" + run.getKey();
            Cli.ok("fit", Cli.data(name + "-history.csv.gz"), "--kind", "water", "--out", model);
            List<Instant[]> incidents = incidents(scan(Cli.data(name + ".csv.gz"), model));
            found += run.getValue().stream()
                    .filter(event -> incidents.stream().anyMatch(incident -> isIn(incident[0], event)))
                    .count();
            falseIncidents += incidents.stream()
                    .filter(incident -> count(incident[0], run.getValue()) == 0)
                    .count();
            Cli.ok("convert", Cli.data(name + ".csv.gz"), "--kind", "water")
                    .out()
                    .lines()
                    .skip(1)
                    .map(line -> Instant.parse(line.substring(0, line.indexOf(','))))
                    .forEach(time -> samples[count(time, run.getValue())][count(time, incidents)]++);
        }
        assertThat(found).isGreaterThanOrEqualTo(leastFound);
        assertThat(falseIncidents).isLessThanOrEqualTo(mostFalse);
        assertThat(samples[0][1] / (samples[0][0] + samples[0][1])).isLessThanOrEqualTo(mostOpen);
        assertThat(2 * samples[1][1] / (2 * samples[1][1] + samples[0][1] + samples[1][0]))
                .isGreaterThanOrEqualTo(leastF1);
    }

    /** When each incident opened and closed; one that is still open outlasts the trace. */
    private static List<Instant[]> incidents(List<JsonNode> alerts) {
        Map<String, Instant[]> spans = new LinkedHashMap<>();
        for (JsonNode alert : alerts) {
            Instant[] span = spans.computeIfAbsent(alert.get("incident").asText(), any ->
                    new Instant[] {time(alert), time(alert).plus(Duration.ofDays(999))});
            span[1] = alert.get("state").asText().equals("CLOSED") ? time(alert) : span[1];
        }
        return List.copyOf(spans.values());
    }

    private static boolean isIn(Instant time, Instant[] span) {
        return !time.isBefore(span[0]) && time.isBefore(span[1]);
    }

    /** 1 if any span holds this time, otherwise 0. */
    private static int count(Instant time, List<Instant[]> spans) {
        return spans.stream().anyMatch(span -> isIn(time, span)) ? 1 : 0;
    }

    private static int hour(Instant time) {
        return (int) Duration.between(Instant.EPOCH, time).toHours();
    }
}
