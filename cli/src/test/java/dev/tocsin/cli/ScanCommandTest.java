package dev.tocsin.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.tocsin.cli.report.PageData;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ScanCommandTest {
    private static final ObjectMapper JSON = new ObjectMapper();

    @TempDir
    Path folder;

    private Path trace;
    private Path labels;

    /** Ten minutes at 1,000 packets/s, but for 3,000 through minutes 2 and 7. Minutes 2 and 5 are labelled. */
    @BeforeEach
    void write() throws IOException {
        trace = Files.writeString(
                folder.resolve("uplink.csv"),
                IntStream.range(0, 600)
                        .mapToObj(second -> Instant.parse("2024-01-01T00:00:00Z")
                                        .plusSeconds(second) + "," + (second / 60 % 5 == 2 ? 3000 : 1000))
                        .collect(Collectors.joining("\n", "time,rate\n", "\n")));
        labels = labels(
                "uplink,2024-01-01T00:01:58Z,2024-01-01T00:02:59Z", "uplink,2024-01-01T00:05:00Z,2024-01-01T00:05:59Z");
    }

    private Path labels(String... rows) throws IOException {
        return Files.writeString(folder.resolve("labels.csv"), "key,start,end\n" + String.join("\n", rows) + "\n");
    }

    private Cli scan(Object... more) {
        return Cli.run(Stream.concat(
                        Stream.of(
                                "scan",
                                trace,
                                "--kind=packet-rate",
                                "--detector=cusum",
                                "--mean=1000",
                                "--attack-mean=1500",
                                "--dispersion=1"),
                        Stream.of(more))
                .toArray());
    }

    private static JsonNode score(Cli run) throws IOException {
        return JSON.readTree(
                run.err().lines().filter(line -> line.startsWith("{")).collect(Collectors.joining()));
    }

    @Test
    void sensitivitySaysWhatEachSeriesWouldNotice(@TempDir Path folder) throws IOException {
        Path link = folder.resolve("link.csv");
        Cli.ok("simulate", "--kind", "packet-rate", "--attack", "none", "--out", link);

        JsonNode limits = Cli.ok(
                        "scan",
                        link,
                        "--kind",
                        "packet-rate",
                        "--sensitivity",
                        "--direction",
                        "rise",
                        "--format",
                        "json")
                .json()
                .get(0);
        assertThat(limits.get("usual").asDouble()).isBetween(990.0, 1010.0);
        assertThat(limits.get("suddenRise").asDouble()).isBetween(1150.0, 2000.0);
        assertThat(limits.get("lastingRise").asDouble())
                .isBetween(1050.0, limits.get("suddenRise").asDouble());
        assertThat(limits.get("suddenDrop").isNull()).isTrue();
        assertThat(Cli.ok("scan", link, "--kind", "packet-rate", "--sensitivity")
                        .out())
                .contains("Flood, at once", "link-1");
        assertThat(scan("--sensitivity").err()).contains("is for the packet-rate detector 'auto'");
    }

    @Test
    void theScoreFollowsTheAlerts() {
        Cli run = scan("--labels", labels, "--false-alarm-every=100000");

        assertThat(run.status()).as(run.err()).isZero();
        assertThat(run.out())
                .containsSubsequence("OPENED", "CLOSED", "OPENED", "CLOSED", "Series")
                .endsWith("""
                        Series  Attack began          Lasted  Outcome
                        uplink  2024-01-01T00:01:58Z    61 s  found after 2 s
                        uplink  2024-01-01T00:05:00Z    59 s  missed

                        Attacks found:    1 of 2
                        Delay:            2 s
                        False incidents:  1 in 8 min of attack-free watching; \
                        the budget (one in 100,000 samples for each series) allows under 0.01: over budget
                        Incident open:    16.6% of attack-free time
                        """);
        assertThat(run.err()).contains("read 600 rows", "2 incidents");
    }

    @Test
    void inJsonLabelsChangeNothingOnStandardOutput() throws IOException {
        Cli run = scan("--labels", labels, "--format=json");

        assertThat(run.out()).isNotEmpty().isEqualTo(scan("--format=json").out());
        assertThat(score(run).get("found").asInt()).isEqualTo(1);
        assertThat(score(run).at("/labels/0/incident"))
                .isEqualTo(run.json().get(0).get("incident"));
    }

    @Test
    void labelsAreReadInTheZoneOfTheTraceAndMayBeRough() throws IOException {
        labels("uplink,2024-01-01 01:02:05,2024-01-01 01:02:59");

        JsonNode exact = score(scan("--labels", labels, "--zone=Europe/Oslo", "--format=json"));
        JsonNode rough = score(scan("--labels", labels, "--zone=Europe/Oslo", "--format=json", "--label-tolerance=5s"));

        assertThat(exact.at("/labels/0/outcome").asText()).isEqualTo("already-open");
        assertThat(rough.at("/labels/0/outcome").asText()).isEqualTo("found");
        assertThat(rough.get("falseIncidents").asInt()).isEqualTo(1);
    }

    @Test
    void aLabelThatCannotBeReadStopsTheScan() throws IOException {
        Cli run = scan(
                "--labels",
                labels("uplink,2024-01-01T00:01:58Z,2024-01-01T00:02:59Z", "uplink,2024-01-01T00:05:00Z,soon"));

        assertThat(run.status()).isEqualTo(2);
        assertThat(run.out()).isEmpty();
        assertThat(run.err()).contains("labels.csv", "line 3", "soon");
    }

    @Test
    void aSweepPrintsARowForEachThresholdInPlaceOfAlerts() {
        List<JsonNode> rows = scan("--labels", labels, "--sweep-thresholds=10,1000", "--format=json")
                .json();

        assertThat(rows)
                .extracting(
                        row -> row.get("threshold").asInt(),
                        row -> row.get("detectionProbability").asDouble(),
                        row -> row.get("meanDelaySeconds").asInt(),
                        row -> row.get("falseAlarms").asInt())
                .containsExactly(tuple(10, 0.5, 2, 60), tuple(1000, 0.5, 2, 60));
    }

    @Test
    void theDefaultDetectorIsSweptByItsBudget() {
        Cli run = Cli.ok("scan", trace, "--kind=packet-rate", "--labels", labels, "--sweep");

        assertThat(run.out()).containsSubsequence("Budget", "one in 60 s", "one in 7 days", "(without --sweep)");
    }

    @Test
    void theReportHoldsTheSameIncidentsAndScore() throws IOException {
        Path page = folder.resolve("uplink.html");

        Cli run = scan("--labels", labels, "--report", page, "--format=json");

        JsonNode data = PageData.of(Files.readString(page));
        assertThat(data.get("title").asText()).isEqualTo("uplink.csv");
        assertThat(data.at("/series/0/incidents").findValuesAsText("id"))
                .isEqualTo(run.json().stream()
                        .map(alert -> alert.get("incident").asText())
                        .distinct()
                        .toList());
        assertThat(data.at("/series/0/points/observed")).hasSize(600);
        assertThat(data.at("/monitors/0/score/outcomes").findValuesAsText("outcome"))
                .containsExactly("found", "missed");
    }

    @Test
    void aReportNeverReplacesAnInput() throws IOException {
        String before = Files.readString(labels);

        Cli run = scan("--labels", labels, "--report", labels);

        assertThat(run.status()).isEqualTo(2);
        assertThat(labels).hasContent(before);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            --sweep                                   | --sweep: needs --labels
            --label-tolerance=1m                      | --label-tolerance: needs --labels
            --labels=LABELS --label-tolerance=5       | '5' is not a duration; write
            --labels=LABELS --sweep-thresholds=1..x   | --sweep-thresholds:
            --labels=LABELS --sweep --every-alarm     | does not go with
            --labels=LABELS --sweep --format=cef      | does not go with
            --report=no/such/folder/report.html       | its folder does not exist
            """, quoteCharacter = '"')
    void aWrongCallIsRefusedBeforeAnyWork(String flags, String error) {
        Cli run = scan(Stream.of(flags.split(" "))
                .map(flag -> flag.replace("LABELS", labels.toString()))
                .toArray());

        assertThat(run.status()).isEqualTo(2);
        assertThat(run.out()).isEmpty();
        assertThat(run.err()).contains(error).hasLineCount(1);
    }
}
