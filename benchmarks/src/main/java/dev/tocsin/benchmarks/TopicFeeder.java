package dev.tocsin.benchmarks;

import dev.tocsin.detectors.Kind;
import dev.tocsin.detectors.Sample;
import dev.tocsin.schemas.registry.RegistryClient;
import dev.tocsin.schemas.wire.MeasurementEncoder;
import dev.tocsin.topology.config.Cluster;
import java.util.Map;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringSerializer;

/** Writes a workload to a topic as a poller does: every key in turn, and then the next round. */
final class TopicFeeder implements AutoCloseable {
    final Cluster cluster;

    private final String topic;
    private final String[] keys;
    private final Workload workload;
    private final MeasurementEncoder encoder;
    private final KafkaProducer<String, byte[]> producer;
    private long sent;

    TopicFeeder(Cluster cluster, Kind kind, String topic, int keys) {
        this.cluster = cluster;
        this.topic = topic;
        this.keys = IntStream.range(0, keys).mapToObj(key -> "series-" + key).toArray(String[]::new);
        this.workload = new Workload(kind);
        this.encoder = new MeasurementEncoder(new RegistryClient(cluster.registry()), topic, workload.schema());
        this.producer = new KafkaProducer<>(
                Map.of(
                        "bootstrap.servers",
                        cluster.kafka().bootstrapServers(),
                        "batch.size",
                        128 << 10,
                        "compression.type",
                        "lz4",
                        "max.in.flight.requests.per.connection",
                        1),
                new StringSerializer(),
                new ByteArraySerializer());
    }

    void send(long records) {
        for (long i = 0; i < records; i++) {
            next(workload.encode(encoder, (int) (sent % keys.length), sent / keys.length));
        }
    }

    /** Sends the next record of a scalar kind at a hundred times its value, and returns its key. */
    String flood() {
        Sample usual = workload.at((int) (sent % keys.length), sent / keys.length);
        return next(encoder.encode(usual.timeMicros(), 100 * usual.value()));
    }

    String nextKey() {
        return keys[(int) (sent % keys.length)];
    }

    private String next(byte[] value) {
        String key = nextKey();
        sent++;
        Future<?> unused = producer.send(new ProducerRecord<>(topic, key, value));
        return key;
    }

    void flush() {
        producer.flush();
    }

    @Override
    public void close() {
        producer.close();
    }
}
