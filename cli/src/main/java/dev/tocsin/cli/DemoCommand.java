package dev.tocsin.cli;

import dev.tocsin.cli.embedded.EmbeddedCluster;
import dev.tocsin.cli.report.Report;
import dev.tocsin.cli.report.Section;
import dev.tocsin.detectors.Kind;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.series.Alert;
import dev.tocsin.detectors.series.Monitor;
import dev.tocsin.detectors.series.Series;
import dev.tocsin.schemas.registry.RegistryClient;
import dev.tocsin.schemas.wire.AvroSerde;
import dev.tocsin.schemas.yaml.Yaml;
import dev.tocsin.topology.Pipeline;
import dev.tocsin.topology.Publisher;
import dev.tocsin.topology.config.Cluster;
import dev.tocsin.topology.config.Config;
import dev.tocsin.topology.config.MonitorConfig;
import dev.tocsin.topology.format.AlertFormat;
import dev.tocsin.topology.format.AlertRecords;
import dev.tocsin.traces.Kinds;
import dev.tocsin.traces.Label;
import dev.tocsin.traces.MeasurementSink;
import dev.tocsin.traces.Simulator;
import dev.tocsin.traces.scoring.Scorer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        description =
                "See it work: start a broker and a registry, replay a simulated attack of each kind, and print the alerts.",
        footer = {"%nExample:", "  tocsin demo"})
final class DemoCommand implements Callable<Integer> {
    private static final long SEED = 1;

    private final Console console;

    @Option(names = "--format", paramLabel = "FORMAT", description = "text (the default), json, ocsf, ecs or cef.")
    private AlertFormat format = AlertFormat.TEXT;

    @Option(
            names = "--report",
            paramLabel = "FILE",
            description = "Where to write the HTML report. Default: tocsin-demo.html.")
    private Path reportFile = Path.of("tocsin-demo.html");

    DemoCommand(Console console) {
        this.console = console;
    }

    @Override
    public Integer call() throws IOException, InterruptedException {
        OutputFile.check(reportFile, List.of());
        Logging.warningsOnly();
        Config defaults = new Config(Yaml.parse("the demo", "topics: {partitions: 1}"), Path.of(""), name -> null);
        List<MonitorConfig> monitors = Kinds.all().entrySet().stream()
                .map(kind -> MonitorConfig.of(
                        kind.getValue()
                                .simulator()
                                .demo()
                                .monitor()
                                .with(MonitorConfig.KIND.name(), kind.getKey().id()),
                        new FileResources()))
                .toList();
        try (Lifetime lifetime = new Lifetime(false)) {
            Path directory = Files.createTempDirectory("tocsin-demo");
            lifetime.open(() -> () -> delete(directory));
            console.say("starting a Kafka broker, a schema registry and the pipeline, on loopback");
            Cluster reached =
                    lifetime.open(() -> EmbeddedCluster.start(directory, 0, 0)).reach(defaults.cluster(null));
            Pipeline pipeline = lifetime.open(() ->
                    Pipeline.start(reached, defaults.deployment().withStateDir(directory.resolve("state")), monitors));
            monitors.forEach(monitor -> replay(monitor, reached));
            pipeline.awaitCaughtUp();
            console.say("these alerts came out of the topic " + reached.topics().alerts() + ":");
            read(reached).stream()
                    .sorted(Comparator.comparing(Alert::kind))
                    .forEach(alert -> console.result(format.format(alert)));
        }
        OutputFile.write(reportFile, report(monitors)::write);
        console.say("open " + reportFile + " in a browser to see each attack in its chart");
        console.say("next, try a trace of your own: tocsin scan FILE --kind packet-rate");
        return 0;
    }

    private void replay(MonitorConfig monitor, Cluster cluster) {
        Kind kind = monitor.monitor().kind();
        Simulator simulator = Kinds.of(kind).simulator();
        console.say(
                "replaying into " + monitor.topic() + ": " + simulator.demo().story());
        try (Publisher publisher = new Publisher(cluster, kind, monitor.topic())) {
            simulate(kind, publisher::publish);
        }
    }

    private static List<Label> simulate(Kind kind, MeasurementSink sink) {
        Simulator simulator = Kinds.of(kind).simulator();
        return simulator.simulate(
                simulator.demo().trace(), new FileResources(), SEED, Micros.of(SimulateCommand.DEFAULT_START), sink);
    }

    /** The alert topic holds no measurements, so the charts come from the same traces run through the same monitors. */
    private static Report report(List<MonitorConfig> monitors) {
        Report report = new Report("Demo: a simulated attack of each kind");
        for (MonitorConfig config : monitors) {
            Monitor monitor = config.monitor();
            Simulator.Demo demo = Kinds.of(monitor.kind()).simulator().demo();
            List<Label> labels = simulate(monitor.kind(), (key, sample) -> {});
            Section section =
                    report.add(monitor, new Scorer(labels, Scorer.budgetOf(monitor.type(), demo.monitor())), true);
            section.describe(demo.story());
            Map<String, Series> all = new LinkedHashMap<>();
            simulate(
                    monitor.kind(),
                    (key, sample) -> all.computeIfAbsent(key, unused -> new Series(monitor, key))
                            .accept(sample, section.listener(key)));
            all.forEach((key, series) -> series.flush(section.listener(key)));
        }
        return report;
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
