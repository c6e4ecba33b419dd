package dev.tocsin.it;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** sFlow-like records in real time, through a real broker, with the preset's defaults. */
class SampledFlowsIT {
    private static final int SAMPLING = 8192;
    private static final List<String> ADDRESSES = List.of("192.0.2.1", "192.0.2.2");
    private static final Duration PROMISED = Duration.ofSeconds(20);

    @TempDir
    Path directory;

    /** The first address has a baseline, and the second is new. */
    @Test
    void aLargeFloodIsCommittedAsAnAlertWithinTwentySecondsOfItsFirstFlow() {
        try (Site site = new Site(directory)) {
            site.configure("name: flows, topic: @flows, preset: goflow2");
            site.create(site.topic("flows"));
            SplittableRandom random = new SplittableRandom(1);
            long now = System.currentTimeMillis();
            int history = 0;
            for (long millis = now - 3_600_000; millis < now; millis += (long) (2000 * random.nextExponential())) {
                sample(site, ADDRESSES.get(0), millis, 443);
                history++;
            }
            site.flush();
            Running pipeline = site.run("a").ready();
            int sent = history;
            Product.eventually("the history").until(() -> pipeline.metric("tocsin_records_total") == sent);

            long first = System.currentTimeMillis();
            int[] samples = {0};
            List<JsonNode> alerts = Product.eventually("an alert for each address")
                    .until(
                            () -> {
                                // 60 samples a second are about 500,000 packets.
                                for (; first + samples[0] * 1000L / 60 <= System.currentTimeMillis(); samples[0]++) {
                                    ADDRESSES.forEach(
                                            address -> sample(site, address, first + samples[0] * 1000L / 60, 123));
                                }
                                site.flush();
                                return site.alerts().stream()
                                        .filter(alert ->
                                                alert.path("cause").asText().equals("rise"))
                                        .toList();
                            },
                            committed -> Product.perKey(committed).size() == ADDRESSES.size());
            Duration delay = Duration.ofMillis(System.currentTimeMillis() - first);
            System.out.println("From the first flow to both committed alerts: " + delay.toMillis() + " ms");

            assertThat(delay).isLessThan(PROMISED);
            assertThat(alerts).allSatisfy(alert -> {
                assertThat(Instant.parse(alert.path("time").asText())).isAfterOrEqualTo(Instant.ofEpochMilli(first));
                assertThat(alert.path("message").asText()).contains("100% UDP from port 123");
            });
        }
    }

    private static void sample(Site site, String address, long millis, int sourcePort) {
        String json = """
                {"type":"SFLOW_5","time_received_ns":%1$d000000,"time_flow_start_ns":%1$d000000,"time_flow_end_ns":%1$d000000,\
                "sampling_rate":%2$d,"packets":1,"dst_addr":"%3$s","proto":"UDP","src_port":%4$d}""".formatted(millis, SAMPLING, address, sourcePort);
        site.send(site.topic("flows"), null, json.getBytes(UTF_8));
    }
}
