package dev.tocsin.it;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * A real pmacctd counts this test's own datagrams on loopback, and writes to the broker with bins, without, and stitched.
 * Needs {@code .ci/install}, and the right to capture packets.
 */
@Tag("interop")
class PmacctIT {
    private static final List<String> PLUGINS = List.of("plain", "bins", "stitched");
    private static final int RATE = 200;
    private static final int STEADY_SECONDS = 8;
    private static final int FLOOD_SECONDS = 3;

    /** A purge a second keeps the test short. pmacct's shortest bin is a minute. */
    private static final String CONFIG = """
            daemonize: false
            promisc: false
            pcap_interface: lo
            pcap_filter: udp and src host 127.0.0.1 and dst host 127.0.0.1 and dst port %d
            plugins: kafka[plain], kafka[bins], kafka[stitched]
            aggregate: src_host, dst_host, src_port, dst_port, proto
            kafka_output: json
            kafka_broker_host: 127.0.0.1
            kafka_broker_port: %s
            kafka_refresh_time: 1
            kafka_history[bins]: 1m
            kafka_history_roundoff[bins]: m
            pmacctd_stitching[stitched]: true
            """;

    @TempDir
    private Path directory;

    @Test
    void steadyTrafficAndThenAFloodAreOneIncidentHoweverPmacctIsSetUp() throws IOException {
        InetAddress loopback = InetAddress.getLoopbackAddress();
        try (Site site = new Site(directory);
                DatagramSocket target = new DatagramSocket(0, loopback);
                DatagramSocket sender = new DatagramSocket(0, loopback)) {
            site.configure(PLUGINS.stream().map(PmacctIT::monitor).toArray(String[]::new));
            site.create(PLUGINS.stream().map(site::topic).toArray(String[]::new));
            Running pipeline = site.run("a").ready();
            String config =
                    CONFIG.formatted(target.getLocalPort(), site.servers.substring(site.servers.lastIndexOf(':') + 1))
                            + PLUGINS.stream()
                                    .map(plugin -> "kafka_topic[" + plugin + "]: " + site.topic(plugin) + "\n")
                                    .collect(Collectors.joining());
            ProcessBuilder daemon = new ProcessBuilder(
                    "/usr/sbin/pmacctd",
                    "-f",
                    site.write("pmacctd.conf", config).toString());
            daemon.environment().put("TZ", "UTC");
            sender.connect(target.getLocalSocketAddress());
            Instant flooded;
            try (Running pmacctd = new Running(daemon, "pmacctd")) {
                try {
                    pmacctd.awaitLog("Purging cache - END");
                    send(sender, RATE, STEADY_SECONDS);
                    flooded = Instant.now();
                    send(sender, 10 * RATE, FLOOD_SECONDS);
                    send(sender, RATE, 2);
                } finally {
                    // Only this signal also ends its plugins' processes.
                    pmacctd.signal("INT");
                    pmacctd.awaitExit();
                }
            }
            // The traffic has stopped, and idle time closes the incidents. The stitched one would take many seconds
            // more.
            Product.eventually("two closed incidents")
                    .until(() -> site.alerts().stream()
                                    .filter(alert -> is(alert, "CLOSED"))
                                    .count()
                            >= 2);
            assertThat(pipeline.stop().status()).isZero();

            Map<String, List<JsonNode>> alerts = Product.perKey(site.alerts());
            assertThat(alerts.keySet())
                    .containsExactlyInAnyOrderElementsOf(PLUGINS.stream()
                            .map(plugin -> plugin + " 127.0.0.1")
                            .toList());
            assertThat(alerts.values()).allSatisfy(story -> {
                assertThat(story).filteredOn(alert -> is(alert, "OPENED")).hasSize(1);
                assertThat(Instant.parse(story.get(0).path("time").asText()))
                        .isBetween(flooded.minusSeconds(1), flooded.plusSeconds(5));
                assertThat(story.get(0).path("message").asText()).contains("100% UDP to port " + target.getLocalPort());
            });
            assertThat(site.read(site.topic("dead-letters"))).isEmpty();
        }
    }

    /**
     * There is no time to learn a baseline, so it is given, and a purge that reads as twice the rate is an alarm. Stitched
     * times are good only to the second, and need a longer interval.
     */
    private static String monitor(String plugin) {
        return "name: %1$s, topic: @%1$s, preset: pmacct, interval: %2$ds, grace: 1s, close-after: 1s,"
                        .formatted(plugin, plugin.equals("stitched") ? 3 : 1)
                + " detector: cusum, mean: 200, dispersion: 4, attack-mean: 500, threshold: 1000";
    }

    private static boolean is(JsonNode alert, String state) {
        return alert.path("state").asText().equals(state);
    }

    /** After a stall it goes on at the same pace, since catching up would be a flood. */
    private static void send(DatagramSocket sender, int rate, int seconds) throws IOException {
        long end = System.nanoTime() + TimeUnit.SECONDS.toNanos(seconds);
        for (long due = System.nanoTime(); due - end < 0; ) {
            sender.send(new DatagramPacket(new byte[1], 1));
            long now = System.nanoTime();
            due = Math.max(due + TimeUnit.SECONDS.toNanos(1) / rate, now - TimeUnit.MILLISECONDS.toNanos(100));
            LockSupport.parkNanos(due - now);
        }
    }
}
