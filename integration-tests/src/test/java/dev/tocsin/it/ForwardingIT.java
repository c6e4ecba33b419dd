package dev.tocsin.it;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import dev.tocsin.detectors.Kind;
import dev.tocsin.detectors.Severity;
import dev.tocsin.detectors.series.Alert;
import dev.tocsin.schemas.wire.AvroSerde;
import dev.tocsin.topology.format.AlertRecords;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The {@code alerts} command against a real broker, with alerts that the test writes itself. */
class ForwardingIT {
    private final List<String> delivered = new CopyOnWriteArrayList<>();
    private final AtomicInteger refused = new AtomicInteger();
    private volatile boolean down;
    private Site site;
    private HttpServer webhook;

    @BeforeEach
    void start(@TempDir Path directory) throws IOException {
        site = new Site(directory).configure(Map.of("max.poll.interval.ms", "2000"), Flood.MONITOR);
        webhook = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        webhook.createContext("/", exchange -> {
            try (exchange) {
                String id = Product.JSON
                        .readTree(exchange.getRequestBody())
                        .get("id")
                        .asText();
                boolean accepted = !down
                        && "Bearer s3cret-token"
                                .equals(exchange.getRequestHeaders().getFirst("Authorization"));
                if (accepted) {
                    delivered.add(id);
                } else {
                    refused.incrementAndGet();
                }
                exchange.sendResponseHeaders(accepted ? 204 : 503, -1);
            }
        });
        webhook.start();
    }

    @AfterEach
    void stop() {
        site.close();
        webhook.stop(0);
    }

    /** The offset that a forwarder's group has committed, or -1. */
    static long committed(Site site, Running forwarder) throws ExecutionException, InterruptedException {
        return site
                .admin()
                .listConsumerGroupOffsets(forwarder.awaitLog("as the consumer group (\\S+)\n"))
                .partitionsToOffsetAndMetadata()
                .get()
                .values()
                .stream()
                .mapToLong(OffsetAndMetadata::offset)
                .max()
                .orElse(-1);
    }

    private void createTopic() throws ExecutionException, InterruptedException {
        site.admin()
                .createTopics(List.of(new NewTopic(site.topic("alerts"), 1, (short) 1)))
                .all()
                .get();
    }

    private ProducerRecord<byte[], byte[]> record(String id) {
        Alert alert = new Alert(
                id,
                "7f",
                Alert.State.OPENED,
                "edge",
                Kind.PACKET_RATE,
                "eth0",
                "cusum",
                1_700_000_060_000_000L,
                1_700_000_000_000_000L,
                41.5,
                30,
                5000,
                1000,
                List.of(),
                Severity.HIGH,
                "rise",
                "The rate rose.");
        String topic = site.topic("alerts");
        return new ProducerRecord<>(
                topic,
                new AvroSerde<>(site.registryClient(), dev.tocsin.schemas.Alert.class)
                        .encode(topic, null, AlertRecords.toAvro(alert)));
    }

    private void raise(String... ids) {
        Stream.of(ids).map(this::record).forEach(site::send);
        site.flush();
    }

    private Running forwarder() {
        return site.start(
                "alerts",
                "--to",
                "http://127.0.0.1:" + webhook.getAddress().getPort() + "/s3cret-path",
                "--token-file",
                site.write("token", "s3cret-token\n"));
    }

    @Test
    void ridesOutALongOutageAndItsOwnDeath() throws Exception {
        createTopic();
        raise("old");
        down = true;
        Running first = forwarder();
        Product.eventually("the first commit").until(() -> committed(site, first) == 1);
        raise("a", "b");
        Product.eventually("an attempt").until(() -> refused.get() > 0);
        first.kill();

        Running second = forwarder();
        second.awaitLog("Resuming at offset 1");
        int before = refused.get();
        // The pauses between five attempts add up to nearly twice the poll interval.
        Product.eventually("five more attempts").until(() -> refused.get() >= before + 5);
        assertThat(committed(site, second)).isEqualTo(1);
        down = false;
        Product.eventually("the last commit").until(() -> committed(site, second) == 3);

        Product.Result stopped = second.stop();
        assertThat(delivered).containsExactly("a", "b");
        assertThat(stopped.status()).isZero();
        assertThat(first.err() + stopped.err())
                .contains("HTTP 503", "Forwarded 2 alerts")
                .containsOnlyOnce("Resuming")
                .doesNotContain("s3cret");
    }

    @Test
    void aStandbyTakesOverWhereTheOtherStopped() throws Exception {
        createTopic();
        List<Running> both = List.of(forwarder(), forwarder());
        Running standby = Product.eventually("a standby")
                .until(
                        () -> both.stream()
                                .filter(each -> each.err().strip().endsWith("is at work"))
                                .findAny(),
                        Optional::isPresent)
                .orElseThrow();
        Product.eventually("the first commit").until(() -> committed(site, standby) == 0);
        raise("a");
        Product.eventually("the first alert").until(() -> committed(site, standby) == 1);
        both.get(1 - both.indexOf(standby)).stop();
        raise("b");
        Product.eventually("the second alert").until(() -> committed(site, standby) == 2);
        assertThat(delivered).containsExactly("a", "b");
    }

    @Test
    void printsCommittedAlertsOnlyAndWaitsForTheTopicAndTheRegistry() throws Exception {
        Running following = site.start("alerts", "--format", "json");
        following.awaitLog("Following");
        createTopic();
        List<ProducerRecord<byte[], byte[]>> records =
                Stream.of("a", "aborted", "b").map(this::record).toList();
        site.stopRegistry();
        try (KafkaProducer<byte[], byte[]> producer = new KafkaProducer<>(
                Map.of("bootstrap.servers", site.servers, "transactional.id", site.name),
                new ByteArraySerializer(),
                new ByteArraySerializer())) {
            producer.initTransactions();
            for (ProducerRecord<byte[], byte[]> record : records) {
                producer.beginTransaction();
                producer.send(record).get();
                if (records.indexOf(record) == 1) {
                    producer.abortTransaction();
                } else {
                    producer.commitTransaction();
                }
            }
        }
        following.awaitLog("Waiting for the schema registry");
        site.startRegistry();
        Product.eventually("both alerts").until(() -> following.out().contains("\"id\":\"b\""));

        Product.Result followed = following.stop();
        assertThat(followed.status()).isZero();
        assertThat(followed.json())
                .extracting(alert -> alert.get("id").asText())
                .containsExactly("a", "b");
        assertThat(site.ok("alerts", "--from-beginning", "--to-end", "--format", "json")
                        .out())
                .isEqualTo(followed.out());
    }
}
