package dev.tocsin.topology;

import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Kind;
import dev.tocsin.detectors.Sample;
import dev.tocsin.schemas.GridReading;
import dev.tocsin.schemas.PacketRate;
import dev.tocsin.schemas.Snr;
import dev.tocsin.schemas.WaterReading;
import dev.tocsin.schemas.registry.RegistryClient;
import dev.tocsin.schemas.wire.MeasurementEncoder;
import dev.tocsin.topology.config.Cluster;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.avro.Schema;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringSerializer;

/**
 * Writes measurements to an input topic in Tocsin's schema. Each record is stamped with the present time, so a trace
 * from years ago is not deleted by the topic's retention. The measurement's own time is in the value.
 */
public final class Publisher implements AutoCloseable {
    private final String topic;
    private final boolean scalar;
    private final MeasurementEncoder encoder;
    private final KafkaProducer<String, byte[]> producer;
    private final AtomicReference<Exception> failure = new AtomicReference<>();

    /** Checks the cluster, and creates the topic if it is missing. */
    public Publisher(Cluster cluster, Kind kind, String topic) {
        RegistryClient registry = new RegistryClient(cluster.registry());
        try (Brokers brokers = Brokers.connect(cluster)) {
            registry.ping();
            brokers.ensureInputs(List.of(topic), false);
        }
        this.topic = topic;
        this.scalar = kind.isScalar();
        this.encoder = new MeasurementEncoder(registry, topic, schemaOf(kind));
        Map<String, Object> properties = cluster.kafka().client("producer");
        properties.putIfAbsent(ProducerConfig.COMPRESSION_TYPE_CONFIG, "lz4");
        properties.putIfAbsent(ProducerConfig.BATCH_SIZE_CONFIG, 128 << 10);
        // A topic that was only just created may refuse its first batch; with one in flight, none overtakes it.
        properties.putIfAbsent(ProducerConfig.MAX_IN_FLIGHT_REQUESTS_PER_CONNECTION, 1);
        this.producer = new KafkaProducer<>(properties, new StringSerializer(), new ByteArraySerializer());
    }

    @Internal
    public static Schema schemaOf(Kind kind) {
        return switch (kind) {
            case PACKET_RATE -> PacketRate.getClassSchema();
            case SNR -> Snr.getClassSchema();
            case GRID -> GridReading.getClassSchema();
            case WATER -> WaterReading.getClassSchema();
        };
    }

    public void publish(String key, Sample sample) {
        throwIfFailed();
        byte[] value = scalar
                ? encoder.encode(sample.timeMicros(), sample.value())
                : encoder.encode(sample.timeMicros(), sample.channels().names(), sample.toArray());
        Future<?> unused = producer.send(new ProducerRecord<>(topic, key, value), (written, error) -> {
            if (error != null) {
                failure.compareAndSet(null, error);
            }
        });
    }

    private void throwIfFailed() {
        Exception error = failure.getAndSet(null);
        if (error != null) {
            producer.close(Duration.ZERO);
            throw new PipelineException("a record could not be written to " + topic + ": " + error.getMessage(), error);
        }
    }

    /** Waits until the brokers have taken every record. */
    @Override
    public void close() {
        producer.close();
        throwIfFailed();
    }
}
