package dev.tocsin.it;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tocsin.cli.embedded.EmbeddedBroker;
import dev.tocsin.detectors.Kind;
import dev.tocsin.detectors.Sample;
import dev.tocsin.schemas.PacketRate;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.io.EncoderFactory;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Real processes under faults, on all four kinds. Every test ends by comparing the committed alerts with {@code scan}'s. */
class FaultsIT {
    @TempDir
    Path directory;

    @Test
    void killedAtRandomPointsInAnOpenIncidentAndDuringARestore() throws IOException {
        SplittableRandom random = new SplittableRandom(1);
        int rounds = Scenario.LONG ? 15 : 3;
        try (Site site = new Site(directory)) {
            Scenario scenario = new Scenario(site, Map.of("group.instance.id", "only"));
            for (int round = 1; round <= rounds; round++) {
                Running pipeline = site.run("a").ready();
                scenario.sendUpTo(0.3 + 0.4 * (round - 0.5) / rounds);
                if (round == 1) {
                    site.awaitProcessed(scenario.topics());
                    assertThat(pipeline.metric("tocsin_open_incidents")).isPositive();
                }
                double enough = pipeline.metric("tocsin_records_total") + random.nextInt(1, 500);
                scenario.sendUpTo(0.3 + 0.4 * round / rounds);
                Product.eventually("more records")
                        .pollInterval(Duration.ofMillis(1))
                        .until(() -> pipeline.metric("tocsin_records_total") >= enough);
                pipeline.kill();
            }

            Files.move(directory.resolve("a"), directory.resolve("lost"));
            String usual = Files.readString(site.config);
            // One record a fetch, and fetches that wait, so that the restore is still going on when the kill comes.
            site.write(
                    "tocsin.yaml",
                    usual.replace(
                            "properties: {",
                            "properties: {restore.consumer.max.partition.fetch.bytes: 1, restore.consumer.fetch.min.bytes: 50000000, "));
            Running restoring = site.run("a");
            Product.eventually("a restore").until(() -> restoring.metric("tocsin_restore_remaining_records") > 0);
            assertThat(restoring.get("/readyz").body()).contains("restoring");
            restoring.kill();

            site.write("tocsin.yaml", usual);
            site.run("a");
            scenario.finish();
            assertThat(site.read(site.topic("dead-letters"))).isEmpty();
        }
    }

    @Test
    void aSecondInstanceTakesOverFromOneThatIsPausedAndThenFromOneThatDies() {
        try (Site site = new Site(directory)) {
            Scenario scenario =
                    new Scenario(site, Map.of("num.standby.replicas", "1", "transaction.timeout.ms", "5000"));
            Running first = site.run("a");
            scenario.sendUpTo(Scenario.ALL_STARTED);
            site.awaitProcessed(scenario.topics());
            Running second = site.run("b").ready();
            awaitShared(first, second);

            scenario.sendUpTo(0.55);
            first.signal("STOP");
            scenario.sendUpTo(0.63);
            site.awaitProcessed(scenario.topics());
            first.signal("CONT");
            awaitShared(first, second);

            scenario.sendUpTo(0.7);
            first.kill();
            scenario.finish();
            assertThat(second.metric("tocsin_series{")).isEqualTo(Scenario.series());
            assertThat(site.read(site.topic("dead-letters"))).isEmpty();
        }
    }

    private static void awaitShared(Running first, Running second) {
        Product.eventually("each instance to have a share of the series").until(() -> {
            double own = first.metric("tocsin_series{");
            return own > 0 && own < Scenario.series() && own + second.metric("tocsin_series{") == Scenario.series();
        });
    }

    @Test
    void theBrokerIsRestarted() {
        int port = Product.freePort();
        Supplier<EmbeddedBroker> start =
                () -> EmbeddedBroker.start(directory.resolve("kafka"), port, SharedBroker.PROPERTIES);
        EmbeddedBroker broker = start.get();
        try (Site site = new Site(directory, broker.bootstrapServers())) {
            Scenario scenario = new Scenario(site, Map.of());
            Running pipeline = site.run("a").ready();
            scenario.sendUpTo(0.5);
            broker.close();
            Product.eventually("the outage to show")
                    .until(() -> pipeline.get("/readyz").statusCode() == 503);
            assertThat(pipeline.get("/healthz").statusCode()).isEqualTo(200);
            broker = start.get();

            scenario.finish();
            assertThat(site.read(site.topic("dead-letters"))).isEmpty();
        } finally {
            broker.close();
        }
    }

    @Test
    void theSchemaChangesWhileTheRegistryIsDownAndBadRecordsAreMixedIn() {
        Schema evolved = new Schema.Parser()
                .parse(PacketRate.getClassSchema()
                        .toString()
                        .replace(
                                "\"fields\":[",
                                "\"fields\":[{\"name\":\"site\",\"type\":\"string\",\"default\":\"\"},"));
        try (Site site = new Site(directory)) {
            Scenario scenario = new Scenario(site, Map.of("transaction.timeout.ms", "3000"));
            int id = site.registryClient()
                    .idOf(site.topic("packet-rate") + "-value", evolved)
                    .id();
            Running pipeline = site.run("a");
            SplittableRandom random = new SplittableRandom(1);
            List<String> bad = new ArrayList<>();
            scenario.sendUpTo(0.4, step -> {
                if (random.nextInt(200) == 0) {
                    byte[] junk = new byte[bad.size() == 3 ? 12 << 20 : random.nextInt(1, 40)];
                    random.nextBytes(junk);
                    junk[0] = 7;
                    site.send(site.topic(step.kind().id()), step.key(), junk);
                    bad.add(start(junk));
                }
                return scenario.encode(step);
            });
            site.awaitProcessed(scenario.topics());

            site.stopRegistry();
            scenario.sendUpTo(
                    0.7,
                    step -> step.kind() == Kind.PACKET_RATE
                            ? encode(evolved, id, step.sample())
                            : scenario.encode(step));
            pipeline.awaitLog("Waiting for the schema registry");
            assertThat(pipeline.get("/readyz").body()).contains("schema registry");
            Product.eventually("the waiting transaction to time out")
                    .until(() -> site.admin().listTransactions().all().get().stream()
                            .noneMatch(open -> open.transactionalId().startsWith(site.name + "-")
                                    && open.state() == org.apache.kafka.clients.admin.TransactionState.ONGOING));
            site.startRegistry();

            scenario.finish();
            List<ConsumerRecord<byte[], byte[]>> letters = site.read(site.topic("dead-letters"));
            assertThat(letters).map(letter -> start(letter.value())).containsExactlyInAnyOrderElementsOf(bad);
            assertThat(letters).map(letter -> Site.header(letter, "reason")).containsOnly("undecodable");
            assertThat(letters)
                    .filteredOn(letter -> Site.header(letter, "truncated") != null)
                    .hasSize(1);
        }
    }

    private static String start(byte[] bytes) {
        return HexFormat.of().formatHex(bytes, 0, Math.min(40, bytes.length));
    }

    private static byte[] encode(Schema schema, int id, Sample sample) {
        GenericRecord record = new GenericData.Record(schema);
        record.put("site", "north");
        record.put("time", sample.timeMicros());
        record.put("packetsPerSecond", sample.value());
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        bytes.writeBytes(ByteBuffer.allocate(5).putInt(1, id).array());
        try {
            new GenericDatumWriter<>(schema).write(record, EncoderFactory.get().directBinaryEncoder(bytes, null));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toByteArray();
    }

    /** The pipeline has a 512 MB heap and the default max-keys, and dies if it runs out of memory. */
    @Test
    void aMillionOneOffKeysLeaveTheSteadyOnesWatched() {
        try (Site site = new Site(directory)) {
            Scenario scenario = new Scenario(site, Map.of());
            Running pipeline = site.run("a");
            scenario.sendUpTo(Scenario.ALL_STARTED);
            site.awaitProcessed(scenario.topics());
            byte[] once = scenario.encode(new Scenario.Step(0, Kind.PACKET_RATE, "", new Sample().set(0, 1)));
            for (int key = 0; key < 1_000_000; key++) {
                site.send(site.topic("packet-rate"), "spoofed-" + key, once);
                if (key % 100_000 == 0) {
                    scenario.sendUpTo(Scenario.ALL_STARTED + key * 3e-7);
                }
            }

            scenario.finish(alert -> !alert.path("key").asText().equals("*"));
            assertThat(site.alerts())
                    .anyMatch(alert -> alert.path("cause").asText().equals("key-limit"));
            assertThat(pipeline.metric("tocsin_series{monitor=\"packet-rate\"")).isLessThanOrEqualTo(250_000);
        }
    }
}
