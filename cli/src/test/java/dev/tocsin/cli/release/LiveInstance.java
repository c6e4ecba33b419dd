package dev.tocsin.cli.release;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.tocsin.cli.embedded.EmbeddedCluster;
import dev.tocsin.detectors.series.Series;
import dev.tocsin.schemas.registry.RegistryClient;
import dev.tocsin.topology.Pipeline;
import dev.tocsin.topology.Tally;
import dev.tocsin.topology.config.Cluster;
import dev.tocsin.topology.config.Config;
import dev.tocsin.topology.config.Deployment;
import dev.tocsin.topology.config.MonitorConfig;
import dev.tocsin.topology.status.StatusServer;
import dev.tocsin.traces.Kinds;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.concurrent.Future;
import java.util.function.Function;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/** The real pipeline with a release's configuration, on a broker and a registry of its own. */
final class LiveInstance implements AutoCloseable {
    static final ObjectMapper JSON = new ObjectMapper();
    static final String CHANGELOG = "-changelog";

    private static final HexFormat HEX = HexFormat.of();

    private final Deployment deployment;
    private final List<MonitorConfig> monitors;
    private final EmbeddedCluster embedded;
    private final Cluster cluster;
    private final Admin admin;
    private final RegistryClient registry;
    private final KafkaProducer<byte[], byte[]> producer;
    private final HttpClient http = HttpClient.newHttpClient();
    private Pipeline pipeline;
    private StatusServer status;
    private String statusUrl;

    LiveInstance(Release release, Path scratch) throws IOException {
        Config config = Config.read(release.file("tocsin.yaml"));
        deployment = config.deployment().withStateDir(scratch.resolve("state")).withHttp("127.0.0.1", 0);
        monitors = config.monitors((kind, file) -> Kinds.of(kind).readModel(release.file(file)));
        embedded = EmbeddedCluster.start(scratch, 0, 0);
        cluster = embedded.reach(config.cluster(null));
        admin = Admin.create(cluster.kafka().client("admin"));
        registry = new RegistryClient(cluster.registry());
        Map<String, Object> properties = cluster.kafka().client("producer");
        properties.putAll(Map.of("linger.ms", 0, "max.in.flight.requests.per.connection", 1));
        producer = new KafkaProducer<>(properties, new ByteArraySerializer(), new ByteArraySerializer());
    }

    /** Writes stores to their changelogs, from which the pipeline restores them. Keys and values are in hexadecimal. */
    void load(Map<String, SortedMap<String, String>> stores) throws Exception {
        admin.createTopics(stores.keySet().stream()
                        .map(topic -> new NewTopic(topic, 1, (short) 1).configs(Map.of("cleanup.policy", "compact")))
                        .toList())
                .all()
                .get();
        stores.forEach(
                (topic, store) -> store.forEach((key, value) -> send(topic, HEX.parseHex(key), HEX.parseHex(value))));
        producer.flush();
    }

    void start() {
        pipeline = Pipeline.start(cluster, deployment, monitors);
        status = StatusServer.bind(deployment);
        statusUrl = status.serve(pipeline);
        until(() -> pipeline.whyNotReady().isEmpty());
    }

    void stop() {
        if (pipeline != null) {
            status.close();
            pipeline.close();
            pipeline = null;
        }
    }

    /** Sends the feeds' records in turn, up to this step, which is left out. */
    void send(Collection<Feed> feeds, int end) {
        while (feeds.stream().anyMatch(feed -> feed.step() < end)) {
            feeds.stream()
                    .filter(feed -> feed.step() < end)
                    .forEach(feed -> send(feed.source.monitor, feed.key.getBytes(UTF_8), feed.nextRecord(registry)));
        }
        producer.flush();
    }

    private void send(String topic, byte[] key, byte[] value) {
        Future<?> unused = producer.send(new ProducerRecord<>(topic, key, value));
    }

    /** Waits for a condition, and fails with the pipeline's own reason if that dies first. */
    void until(Callable<Boolean> condition) {
        await().pollInSameThread()
                .pollInterval(Duration.ofMillis(2))
                .atMost(Duration.ofMinutes(2))
                .until(() -> {
                    if (!pipeline.isAlive()) {
                        pipeline.awaitEnd();
                    }
                    return condition.call();
                });
    }

    void awaitCaughtUp() throws InterruptedException {
        pipeline.awaitCaughtUp();
    }

    Tally tally(Feed.Source source) {
        return pipeline.tally(monitor(source));
    }

    <T> T inspect(Feed feed, Function<Series, T> description) throws Exception {
        return pipeline.inspect(monitor(feed.source), feed.key, description)
                .orElseThrow(() -> new AssertionError(feed.source.monitor + " has no series " + feed.key));
    }

    private MonitorConfig monitor(Feed.Source source) {
        return monitors.stream()
                .filter(monitor -> monitor.name().equals(source.monitor))
                .findFirst()
                .orElseThrow();
    }

    /** The committed alerts of a monitor. */
    List<JsonNode> alerts(Feed.Source source) throws IOException {
        List<JsonNode> alerts = new ArrayList<>();
        for (ConsumerRecord<byte[], byte[]> record : read("alerts")) {
            alerts.add(JSON.readTree(record.value()));
        }
        alerts.removeIf(alert -> !alert.path("monitor").asText().equals(source.monitor));
        return alerts;
    }

    /** Every store as it was committed, by its changelog topic. */
    SortedMap<String, SortedMap<String, String>> stores() throws Exception {
        SortedMap<String, SortedMap<String, String>> stores = new TreeMap<>();
        for (String topic : admin.listTopics().names().get()) {
            if (topic.endsWith(CHANGELOG)) {
                SortedMap<String, String> store = new TreeMap<>();
                read(topic)
                        .forEach(record -> store.compute(
                                HEX.formatHex(record.key()),
                                (key, old) -> record.value() == null ? null : HEX.formatHex(record.value())));
                stores.put(topic, store);
            }
        }
        return stores;
    }

    List<ConsumerRecord<byte[], byte[]>> read(String topic) {
        Map<String, Object> properties = cluster.kafka().client("consumer");
        properties.putAll(
                Map.of("isolation.level", "read_committed", "auto.offset.reset", "earliest", "fetch.max.wait.ms", 10));
        try (KafkaConsumer<byte[], byte[]> consumer =
                new KafkaConsumer<>(properties, new ByteArrayDeserializer(), new ByteArrayDeserializer())) {
            TopicPartition partition = new TopicPartition(topic, 0);
            consumer.assign(List.of(partition));
            long end = consumer.endOffsets(List.of(partition)).get(partition);
            List<ConsumerRecord<byte[], byte[]>> records = new ArrayList<>();
            while (consumer.position(partition) < end) {
                consumer.poll(Duration.ofMillis(20)).forEach(records::add);
            }
            return records;
        }
    }

    /** Asks the {@code status} server or the {@code registry}. */
    HttpResponse<String> ask(String server, String method, String path, String body) throws Exception {
        String base =
                server.equals("status") ? statusUrl : cluster.registry().url().toString();
        return http.send(
                HttpRequest.newBuilder(URI.create(base.replaceFirst("/$", "") + path))
                        .method(method, HttpRequest.BodyPublishers.ofString(body))
                        .build(),
                HttpResponse.BodyHandlers.ofString());
    }

    SortedSet<String> metrics() throws Exception {
        return PublicNames.metrics(ask("status", "GET", "/metrics", "").body());
    }

    @Override
    public void close() throws IOException {
        try (embedded;
                admin;
                producer) {
            stop();
        }
    }
}
