package dev.tocsin.it;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Telemetry as collectors write it, through a real broker. */
class TelemetryIT {
    private static final long START = 1_704_067_200;

    @TempDir
    Path directory;

    @Test
    void aFloodInTelegrafAndInGoflowRecordsIsOneIncidentEachAsInScan() {
        SplittableRandom random = new SplittableRandom(1);
        List<String> telegraf = new ArrayList<>();
        List<String> goflow = new ArrayList<>();
        long counter = 0;
        for (int step = 0; step < 400; step++) {
            long end = START + 10L * step;
            long packets = (step >= 250 && step < 262 ? 80_000 : 10_000) + Math.round(100 * random.nextGaussian());
            counter += packets;
            telegraf.add("""
                    {"name":"net","tags":{"host":"edge","interface":"eth0"},"fields":{"packets_recv":%d},"timestamp":%d}""".formatted(counter, end));
            telegraf.add("""
                    {"name":"net","tags":{"host":"edge","interface":"all"},"fields":{"tcp_insegs":1},"timestamp":%d}""".formatted(end));
            goflow.add("""
                    {"time_flow_start_ns":%d000000000,"time_flow_end_ns":%d000000000,"packets":%d,"sampling_rate":10,"dst_addr":"192.0.2.1"}""".formatted(end - 10, end, packets));
        }
        Collections.swap(telegraf, 400, 402);
        Collections.swap(goflow, 200, 205);

        try (Site site = new Site(directory)) {
            site.configure(
                    "name: telegraf, topic: @telegraf, preset: telegraf-net, grace: 30s",
                    "name: goflow, topic: @goflow, preset: goflow2");
            site.create(site.topic("telegraf"), site.topic("goflow"));
            site.run("a");
            // A collector's records share a partition; the pipeline spreads them by the key in their fields.
            telegraf.forEach(json -> site.send(site.topic("telegraf"), "collector", json.getBytes(UTF_8)));
            goflow.forEach(json -> site.send(site.topic("goflow"), "collector", json.getBytes(UTF_8)));
            List<JsonNode> scanned = new ArrayList<>();
            Map.of("telegraf", telegraf, "goflow", goflow)
                    .forEach((monitor, lines) -> scanned.addAll(site.ok(
                                    "scan",
                                    site.write(monitor + ".jsonl", String.join("\n", lines)),
                                    "--monitor",
                                    monitor,
                                    "--format",
                                    "json")
                            .json()));
            site.awaitProcessed(
                    site.topic("telegraf"),
                    site.topic("goflow"),
                    site.name + "-telegraf-repartition",
                    site.name + "-goflow-repartition");

            Map<String, List<JsonNode>> live = Product.perKey(site.alerts());
            assertThat(live)
                    .isEqualTo(Product.perKey(scanned))
                    .containsOnlyKeys("telegraf edge/eth0", "goflow 192.0.2.1");
            assertThat(live.values())
                    .allSatisfy(alerts -> assertThat(alerts)
                            .map(alert -> alert.path("state").asText())
                            .filteredOn(state -> !state.equals("UPDATED"))
                            .containsExactly("OPENED", "CLOSED"));
            assertThat(site.read(site.topic("dead-letters"))).isEmpty();
        }
    }

    @Test
    void aWaterPlantReplayedUnderItsFittedModelGivesTheAlertsOfScan() {
        Path attacked = Product.data("batadal/BATADAL_dataset04.csv");
        Product.ok(
                "fit",
                Product.data("batadal/BATADAL_dataset03.csv"),
                "--kind",
                "water",
                "--ignore-column",
                "ATT_FLAG",
                "--out",
                directory.resolve("plant.yaml"));
        try (Site site = new Site(directory)) {
            site.configure("kind: water, topic: @water, model: plant.yaml");
            site.run("a");
            site.ok("replay", attacked, "--kind", "water", "--ignore-column", "ATT_FLAG");
            List<JsonNode> scanned = site.ok(
                            "scan", attacked, "--kind", "water", "--ignore-column", "ATT_FLAG", "--format", "json")
                    .json();
            site.awaitProcessed(site.topic("water"));

            assertThat(site.alerts()).hasSizeGreaterThanOrEqualTo(14).isEqualTo(scanned);
        }
    }
}
