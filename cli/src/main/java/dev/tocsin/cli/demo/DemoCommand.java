package dev.tocsin.cli.demo;

import dev.tocsin.cli.Logging;
import dev.tocsin.cli.embedded.EmbeddedCluster;
import dev.tocsin.cli.files.OutputFile;
import dev.tocsin.cli.process.Console;
import dev.tocsin.cli.process.ShutdownScope;
import dev.tocsin.cli.report.Report;
import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.series.Alert;
import dev.tocsin.schemas.registry.RegistryClient;
import dev.tocsin.schemas.wire.AvroSerde;
import dev.tocsin.schemas.yaml.Yaml;
import dev.tocsin.topology.Pipeline;
import dev.tocsin.topology.Publisher;
import dev.tocsin.topology.config.Cluster;
import dev.tocsin.topology.config.Config;
import dev.tocsin.topology.format.AlertFormat;
import dev.tocsin.topology.format.AlertRecords;
import dev.tocsin.traces.Kinds;
import dev.tocsin.traces.Label;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        description =
                "See it work: start a broker and a registry, replay a simulated attack of each kind, and print the alerts.",
        footer = {"%nExample:", "  tocsin demo"})
@Internal
public final class DemoCommand implements Callable<Integer> {
    private static final String REPORT = "tocsin-demo.html";

    private final Console console;

    @Option(names = "--format", paramLabel = "FORMAT", description = "text (the default), json, ocsf, ecs or cef.")
    private AlertFormat format = AlertFormat.TEXT;

    @Option(
            names = "--report",
            paramLabel = "FILE",
            description = "Where to write the HTML report. Default: " + REPORT + ".")
    private @Nullable Path reportFile;

    public DemoCommand(Console console) {
        this.console = console;
    }

    @Override
    public Integer call() throws IOException, InterruptedException {
        Path page = page();
        Logging.warningsOnly();
        narrate("Starting a Kafka broker, a schema registry and the pipeline, on loopback...");
        List<DemoTrace> traces =
                Kinds.all().keySet().stream().map(DemoTrace::of).toList();
        run(traces);
        Report report = new Report("Demo: a simulated attack of each kind");
        traces.forEach(trace -> trace.chart(report));
        OutputFile.write(page, report::write);
        narrate(
                "",
                "The broker has stopped, and its data is deleted.",
                "",
                "See each attack in its chart:",
                "  " + page.toAbsolutePath().toUri(),
                "Backtest a CSV file or a packet capture of your own:",
                "  tocsin scan FILE --kind packet-rate --report report.html",
                "Keep a broker and the pipeline running:",
                "  tocsin run --embedded");
        return 0;
    }

    /** A folder that cannot be written, as in a container, must not spoil a demo that was not told where to write. */
    private Path page() throws IOException {
        Path page = reportFile != null
                ? reportFile
                : Files.isWritable(Path.of("").toAbsolutePath())
                        ? Path.of(REPORT)
                        : Files.createTempFile("tocsin-demo", ".html");
        OutputFile.check(page, List.of());
        return page;
    }

    private void run(List<DemoTrace> traces) throws IOException, InterruptedException {
        Config config = new Config(Yaml.parse("the demo", "topics: {partitions: 1}"), Path.of(""), name -> null);
        try (ShutdownScope lifetime = new ShutdownScope(false)) {
            Path directory = Files.createTempDirectory("tocsin-demo");
            lifetime.open(() -> () -> delete(directory));
            Cluster cluster =
                    lifetime.open(() -> EmbeddedCluster.start(directory, 0, 0)).reach(config.cluster(null));
            Pipeline pipeline = lifetime.open(() -> Pipeline.start(
                    cluster,
                    config.deployment().withStateDir(directory.resolve("state")),
                    traces.stream().map(DemoTrace::config).toList()));
            narrate("Replaying a simulated attack of each kind, and reading "
                    + cluster.topics().alerts() + "...");
            List<List<Label>> attacks = new ArrayList<>();
            for (DemoTrace trace : traces) {
                try (Publisher publisher =
                        new Publisher(cluster, trace.kind(), trace.config().topic())) {
                    attacks.add(trace.simulate(publisher::publish));
                }
            }
            pipeline.awaitCaughtUp();
            List<Alert> alerts = read(cluster);
            for (int i = 0; i < traces.size(); i++) {
                show(traces.get(i), attacks.get(i), alerts);
            }
        }
    }

    private void show(DemoTrace trace, List<Label> attacks, List<Alert> all) {
        List<Alert> alerts =
                all.stream().filter(alert -> alert.kind() == trace.kind()).toList();
        if (format == AlertFormat.TEXT) {
            DemoTimeline.lines(trace.kind(), trace.story(), attacks, alerts).forEach(console::result);
        } else {
            alerts.forEach(
                    alert -> console.result(format.format(alert, trace.config().techniques())));
        }
    }

    private void narrate(String... lines) {
        for (String line : lines) {
            console.err().append(line).append('\n').flush();
        }
    }

    private static List<Alert> read(Cluster cluster) {
        AvroSerde<dev.tocsin.schemas.Alert> serde =
                new AvroSerde<>(new RegistryClient(cluster.registry()), dev.tocsin.schemas.Alert.class);
        Map<String, Object> properties = cluster.kafka().client("consumer");
        properties.put(ConsumerConfig.ISOLATION_LEVEL_CONFIG, "read_committed");
        List<Alert> alerts = new ArrayList<>();
        try (KafkaConsumer<byte[], byte[]> consumer =
                new KafkaConsumer<>(properties, new ByteArrayDeserializer(), new ByteArrayDeserializer())) {
            TopicPartition partition = new TopicPartition(cluster.topics().alerts(), 0);
            consumer.assign(List.of(partition));
            consumer.seekToBeginning(List.of(partition));
            long end = Objects.requireNonNull(
                    consumer.endOffsets(List.of(partition)).get(partition));
            while (consumer.position(partition) < end) {
                consumer.poll(Duration.ofMillis(100))
                        .forEach(record ->
                                alerts.add(AlertRecords.fromAvro(serde.decode(record.headers(), record.value()))));
            }
        }
        return alerts;
    }

    private static void delete(Path directory) throws IOException {
        try (Stream<Path> paths = Files.walk(directory)) {
            for (Path path : paths.sorted(Comparator.reverseOrder()).toList()) {
                Files.deleteIfExists(path);
            }
        }
    }
}
