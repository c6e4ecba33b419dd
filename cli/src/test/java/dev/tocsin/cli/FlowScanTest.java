package dev.tocsin.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The faults of real flow feeds, each as a file that {@code scan} reads with the preset alone. */
class FlowScanTest {
    private static final long START = 1_704_067_200;
    private static final int HOUR = 3600;
    private static final String HOST = "192.0.2.1";
    private static final String WEB = "'proto':'TCP','src_addr':'203.0.113.9','src_port':50000,'dst_port':443";

    private final Random random = new Random(1);
    private final List<String> lines = new ArrayList<>();

    @TempDir
    Path directory;

    @Test
    void aFloodOnANewAddressIsFoundAtOnceAndDoesNotBecomeItsBaseline() throws IOException {
        steady(HOST, 0, 1800, 500_000);
        steady(HOST, 1800, 3 * HOUR, 100);
        steady(HOST, 3 * HOUR, 3 * HOUR + 300, 5000);

        assertThat(story(scan("goflow2"))).containsExactly("rise at 10", "recovered", "rise at " + (3 * HOUR + 10));
    }

    @Test
    void aFloodOnAnIdleAddressIsFoundAtOnceAndClosesWhenItsFlowsStop() throws IOException {
        flow(HOST, 10, 10, 3, 1, WEB);
        steady(HOST, 18 * HOUR, 18 * HOUR + 600, 20_000);
        steady("192.0.2.2", 18 * HOUR + 600, 19 * HOUR, 100);

        assertThat(story(scan("goflow2"))).containsExactly("rise at " + (18 * HOUR + 10), "recovered");
    }

    @Test
    void quietHostsThatAreSampledKeepToTheBudget() throws IOException {
        for (int second = 0; second < 24 * HOUR; second += 10) {
            for (int host = 1; host <= 100; host++) {
                if (random.nextDouble() < 0.002 * (1 + host % 20)) {
                    flow("192.0.2." + host, second + random.nextDouble(), 0, 1, 1000, WEB);
                }
            }
        }
        List<JsonNode> alerts = scan("goflow2");

        assertThat(alerts).filteredOn(FlowScanTest::isOpening).hasSizeLessThanOrEqualTo(100 / 7);
        assertThat(alerts).map(alert -> alert.path("severity").asText()).doesNotContain("HIGH", "CRITICAL");
    }

    @Test
    void aSamplingRateThatIsUnknownForAWhileIsNoDrop() throws IOException {
        for (int end = 10; end < 2 * HOUR; end += 10) {
            flow(HOST, end, 10, Math.round(200 + 14 * random.nextGaussian()), end / 180 == 20 ? 0 : 1000, WEB);
        }

        assertThat(scan("goflow2")).isEmpty();
    }

    @Test
    void aFloodThatIsSpreadOverANetworkIsFoundByItsPrefix() throws IOException {
        for (int end = 30; end <= 2 * HOUR; end += 30) {
            for (int host = 1; host < 255; host++) {
                long packets =
                        Math.round(600 * Math.exp(0.8 * random.nextGaussian())) + (end > 6000 && end <= 6600 ? 900 : 0);
                flow("192.0.2." + host, end, 30, packets, 1, WEB);
            }
            flow("198.51.100.1", end, 30, end == 3000 ? 9_000_000 : 1, 1, WEB);
        }
        List<JsonNode> alerts = scan("goflow2", "--prefix-length", 24, "--where", "dst_addr=192.0.2.0/24");

        assertThat(String.join(", ", story(alerts))).matches("rise at 6[0-5][0-9]0, recovered");
        assertThat(alerts.get(0).path("key").asText()).isEqualTo("192.0.2.0/24");
    }

    @Test
    void fiveMinuteBinsReadAsTheirRateAndAFloodInThemOpensWithItsFirstPurge() throws IOException {
        for (int bin = 0; bin < 300; bin++) {
            long packets = Math.round(60_000 * (1 + 0.03 * random.nextGaussian()) * (bin / 6 == 45 ? 10 : 1));
            lines.add("{'event_type':'purge','ip_dst':'%s','stamp_inserted':'%d','stamp_updated':'%d','packets':%d}"
                    .formatted(HOST, START + 300L * bin, START + 300L * bin + 301, packets));
        }

        assertThat(story(scan("pmacct"))).containsExactly("rise at " + (270 * 300 + 301), "recovered");
        assertThat(Cli.ok("convert", file(), "--preset", "pmacct")
                        .out()
                        .lines()
                        .skip(1)
                        .limit(270))
                .hasSize(270)
                .allSatisfy(row ->
                        assertThat(Double.parseDouble(row.split(",", -1)[2])).isBetween(170.0, 230.0));
    }

    @Test
    void anAlertSaysWhatTheFloodIsAndItsEndDoesNot() throws IOException {
        for (int tenth = 0; tenth < 20_000; tenth++) {
            flow(HOST, tenth / 10.0, 0, 1, 1000, WEB);
            for (int i = 0; i < 9 && tenth / 300 == 50; i++) {
                String source = (i < 6 ? "198.51.100." : "10." + random.nextInt(256) + ".0.") + random.nextInt(256);
                flow(
                        HOST,
                        tenth / 10.0,
                        0,
                        1,
                        1000,
                        "'proto':'UDP','src_addr':'%s','src_port':123,'dst_port':%d"
                                .formatted(source, random.nextInt(65_536)));
            }
        }
        List<JsonNode> alerts = scan("goflow2");

        assertThat(story(alerts))
                .hasSize(2)
                .first()
                .isIn("rise at 1500", "rise at 1501", "rise at 1502", "rise at 1503");
        assertThat(alerts.get(alerts.size() - 2).path("message").asText())
                .matches(".*; the packets are (89|9[01])% UDP from port 123, (5[89]|6[012])% from 198.51.100.0/24\\.");
        assertThat(alerts.get(0).path("message").asText()).contains("% UDP from port 123");
        assertThat(alerts.get(alerts.size() - 1).path("message").asText()).doesNotContain("UDP");
    }

    @Test
    void packetsThatAreLeftOutAndAnExportersWrongZoneAreWarnedOf() throws IOException {
        for (int end = 600; end <= 1800; end += 600) {
            lines.add(
                    "{'time_flow_start_ns':%d,'time_flow_end_ns':%d,'time_received_ns':%d,'dst_addr':'a','packets':6000}"
                            .formatted(nanos(end - 600), nanos(end), nanos(end + 2 * HOUR + 3)));
        }

        assertThat(Cli.ok("scan", file(), "--preset", "goflow2").err())
                .contains(
                        "packets-left-out: 4,800", "times are 2 h before the moment when their records were received");
    }

    private void steady(String address, int from, int to, double rate) {
        for (int end = from + 10; end <= to; end += 10) {
            flow(address, end, 10, Math.round(10 * rate * (1 + 0.04 * random.nextGaussian())), 1, WEB);
        }
    }

    private void flow(String address, double end, int seconds, long packets, int sampling, String traffic) {
        lines.add("{'time_flow_start_ns':%d,'time_flow_end_ns':%d,'dst_addr':'%s','packets':%d,'sampling_rate':%d,%s}"
                .formatted(nanos(end - seconds), nanos(end), address, packets, sampling, traffic));
    }

    private static long nanos(double second) {
        return START * 1_000_000_000 + Math.round(second * 1e9);
    }

    private Path file() throws IOException {
        return Files.writeString(
                directory.resolve("flows.jsonl"), String.join("\n", lines).replace('\'', '"'));
    }

    private List<JsonNode> scan(String preset, Object... flags) throws IOException {
        return Cli.ok(Stream.concat(Stream.of("scan", file(), "--preset", preset, "--format", "json"), Stream.of(flags))
                        .toArray())
                .json();
    }

    private static boolean isOpening(JsonNode alert) {
        return alert.path("state").asText().equals("OPENED");
    }

    /** Each opening with its second, and each closing's cause. */
    private static List<String> story(List<JsonNode> alerts) {
        return alerts.stream()
                .filter(alert -> !alert.path("state").asText().equals("UPDATED"))
                .map(alert -> alert.path("cause").asText()
                        + (isOpening(alert)
                                ? " at "
                                        + (Instant.parse(alert.path("time").asText())
                                                        .getEpochSecond()
                                                - START)
                                : ""))
                .toList();
    }
}
