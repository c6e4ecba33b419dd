package dev.tocsin.it;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code run --embedded} with no configuration, driven only through the command line. */
class EmbeddedIT {
    @TempDir
    Path directory;

    private final int kafkaPort = Product.freePort();
    private final int registryPort = Product.freePort();

    @Test
    void aRouterTraceGivesTheAlertsOfScanThoughEverythingIsKilledOnTheWay() {
        Path counters = Product.data("cisco/interface_latest_generic-counters.csv.gz");
        List<Object> trace = List.of(
                counters,
                "--kind",
                "packet-rate",
                "--key-column",
                "interface-name",
                "--value-column",
                "packets-received",
                "--counter");
        List<JsonNode> scanned =
                Product.ok(words("scan", trace, "--format", "json")).json();
        assertThat(scanned).anyMatch(alert -> alert.path("key").asText().equals("HundredGigE0/0/0/10"));

        try (Running first = run().ready();
                Running replay = Product.start(Map.of(), connected("replay", trace, "--speed", "1500"))) {
            Product.eventually("an open incident").until(() -> first.metric("tocsin_open_incidents") > 0);
            replay.assertAlive();
            first.kill();
        }
        try (Running second = run().ready()) {
            // The series refuse what they have already seen, and take the rest.
            Product.ok(connected("replay", trace));
            assertThat(Product.perKey(alerts(second, scanned.size()))).isEqualTo(Product.perKey(scanned));

            Product.ok(connected("replay", trace, "--key-prefix", "again/"));
            Product.eventually("the second replay").until(() -> second.metric("tocsin_series{") == 72);
            assertThat(second.stop().status()).isZero();
        }
        try (Running third = run().ready()) {
            List<JsonNode> all = alerts(third, 2 * scanned.size());
            assertThat(all).hasSize(2 * scanned.size());
            assertThat(Product.perKey(all)).containsAllEntriesOf(Product.perKey(scanned));
        }
    }

    private Running run() {
        return Product.start(
                Map.of(),
                "run",
                "--embedded",
                "--kafka-port",
                kafkaPort,
                "--registry-port",
                registryPort,
                "--http-port",
                0,
                "--data-dir",
                directory);
    }

    private List<JsonNode> alerts(Running pipeline, int expected) {
        return Product.eventually(expected + " alerts")
                .until(
                        () -> {
                            boolean idle = pipeline.metric("tocsin_lag_records") == 0;
                            List<JsonNode> alerts = Product.ok(connected(
                                            "alerts", List.of("--from-beginning", "--to-end", "--format", "json")))
                                    .json();
                            return idle ? alerts : List.<JsonNode>of();
                        },
                        alerts -> alerts.size() >= expected);
    }

    private Object[] connected(String command, List<Object> first, Object... more) {
        return Stream.concat(
                        Stream.of(words(command, first, more)),
                        Stream.of(
                                "--bootstrap-servers",
                                "127.0.0.1:" + kafkaPort,
                                "--registry-url",
                                "http://127.0.0.1:" + registryPort))
                .toArray();
    }

    private static Object[] words(String command, List<Object> first, Object... more) {
        return Stream.of(List.of(command), first, List.of(more))
                .flatMap(List::stream)
                .toArray();
    }
}
