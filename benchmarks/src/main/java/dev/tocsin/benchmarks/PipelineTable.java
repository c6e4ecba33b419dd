package dev.tocsin.benchmarks;

import dev.tocsin.cli.embedded.EmbeddedBroker;
import dev.tocsin.cli.registry.EmbeddedRegistry;
import dev.tocsin.detectors.Kind;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;

/** End to end with Avro and exactly-once. The broker runs in this process, and each reader in one of its own with a 1 GB heap. */
final class PipelineTable {
    private static final int PARTITIONS = 4;
    private static final List<String> CASES = List.of(
            "packet-rate:1000:24000",
            "packet-rate:100000:240",
            "snr:1000:24000",
            "snr:100000:240",
            "grid:1000:3000",
            "grid:100000:30",
            "water:1000:3000",
            "water:100000:30");

    private final Path scratch;
    private final int kafkaPort;
    private final int registryPort;
    private final Admin admin;

    private PipelineTable(Path scratch, int kafkaPort, int registryPort, Admin admin) {
        this.scratch = scratch;
        this.kafkaPort = kafkaPort;
        this.registryPort = registryPort;
        this.admin = admin;
    }

    /** Each case is {@code KIND:KEYS:SAMPLES}. */
    static void print(Path scratch, List<String> cases) throws IOException, InterruptedException, ExecutionException {
        // With no compaction the changelog keeps every byte written, and a restore is the slowest that it can be.
        try (EmbeddedBroker broker = EmbeddedBroker.start(
                        scratch.resolve("kafka"), 0, Map.of("log.cleaner.backoff.ms", "1000000000"));
                EmbeddedRegistry registry = EmbeddedRegistry.start(scratch.resolve("registry"), 0);
                Admin admin = Admin.create(Map.of("bootstrap.servers", broker.bootstrapServers()))) {
            PipelineTable table = new PipelineTable(
                    scratch,
                    URI.create("//" + broker.bootstrapServers()).getPort(),
                    registry.url().getPort(),
                    admin);
            System.out.println(
                    "| Kind | Keys | Read-only, records/s | Tocsin, records/s | Ratio | CPU, µs a record | Changelog, B a record | Heap, MB | Restore, s | Alert at half load: p50, p99, ms |");
            System.out.println("|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|");
            for (String one : cases.isEmpty() ? CASES : cases) {
                String[] parts = one.split(":", 3);
                table.row(Kind.of(parts[0]), Integer.parseInt(parts[1]), Integer.parseInt(parts[2]));
            }
        }
    }

    private void row(Kind kind, int keys, int samples) throws IOException, InterruptedException, ExecutionException {
        String topic = kind.id() + "-" + keys;
        long records = (long) keys * samples;
        admin.createTopics(List.of(new NewTopic(topic, PARTITIONS, (short) 1)))
                .all()
                .get();
        double[] readOnly;
        double[] tocsin;
        long changelogBytes;
        String latency = "";
        try (TopicFeeder feeder =
                new TopicFeeder(Measured.cluster(kafkaPort, registryPort, topic), kind, topic, keys)) {
            feeder.send(records);
            feeder.flush();
            try (ChildJvm reader = reader("read-only", kind, topic, "read-only", records)) {
                readOnly = reader.nextReport();
            }
            try (ChildJvm reader = reader("tocsin", kind, topic, "first", records)) {
                tocsin = reader.nextReport();
                changelogBytes = bytesOf(topic + "-series-m-changelog");
                if (kind == Kind.PACKET_RATE) {
                    latency = Latency.measure(feeder, tocsin[0] / 2);
                }
            }
        }
        try (ChildJvm reader = reader("tocsin", kind, topic, "restored", 0)) {
            System.out.printf(
                    Locale.ROOT,
                    "| %s | %,d | %,.0f | %,.0f | %.2f | %.1f | %.0f | %.0f | %.1f | %s |%n",
                    kind.id(),
                    keys,
                    readOnly[0],
                    tocsin[0],
                    tocsin[0] / readOnly[0],
                    tocsin[1],
                    (double) changelogBytes / records,
                    tocsin[2] / 1e6,
                    reader.nextReport()[0],
                    latency);
        }
        admin.deleteTopics(List.of(topic, topic + "-series-m-changelog")).all().get();
    }

    private ChildJvm reader(String mode, Kind kind, String topic, String folder, long records) throws IOException {
        List<String> options = new ArrayList<>(List.of("-Xmx1g", "-XX:+ExitOnOutOfMemoryError"));
        String more = System.getenv("TOCSIN_JAVA_OPTS");
        if (more != null && folder.equals("first")) {
            options.addAll(List.of(more.split(" +", -1)));
        }
        return new ChildJvm(
                Measured.class,
                options,
                mode,
                kind.id(),
                topic,
                kafkaPort,
                registryPort,
                scratch.resolve(folder),
                records);
    }

    private long bytesOf(String topic) throws InterruptedException, ExecutionException {
        return admin.describeLogDirs(List.of(1)).allDescriptions().get().values().stream()
                .flatMap(directories -> directories.values().stream())
                .flatMap(directory -> directory.replicaInfos().entrySet().stream())
                .filter(replica -> replica.getKey().topic().equals(topic))
                .mapToLong(replica -> replica.getValue().size())
                .sum();
    }
}
