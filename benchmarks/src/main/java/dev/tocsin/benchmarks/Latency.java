package dev.tocsin.benchmarks;

import dev.tocsin.detectors.series.Alert;
import dev.tocsin.schemas.registry.RegistryClient;
import dev.tocsin.schemas.wire.AvroSerde;
import dev.tocsin.topology.config.Cluster;
import dev.tocsin.topology.format.AlertRecords;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.StringDeserializer;

/** The time from handing a measurement to the producer until a read-committed consumer has its alert. */
final class Latency {
    /** The first alerts wait for classes to load and for the JVM to compile the pipeline again, and are not timed. */
    private static final int WARM_UP_PROBES = 250;

    private static final int PROBES = 900;
    private static final long PROBE_EVERY_NANOS = 40_000_000;

    private Latency() {}

    /** Floods one series at a time under a steady load. Times count from when a probe was due, so a stall is not hidden. */
    static String measure(TopicFeeder feeder, double recordsPerSecond) throws InterruptedException, ExecutionException {
        Map<String, Long> due = new ConcurrentHashMap<>();
        FutureTask<long[]> answers = new FutureTask<>(() -> listen(feeder.cluster, due));
        new Thread(answers).start();
        Set<String> flooded = new HashSet<>();
        long began = System.nanoTime();
        long sent = 0;
        for (long probe = 1; !answers.isDone(); ) {
            long elapsed = System.nanoTime() - began;
            long owed = (long) (recordsPerSecond * Math.min(elapsed, probe * PROBE_EVERY_NANOS) / 1e9) - sent;
            feeder.send(owed);
            sent += owed;
            if (elapsed < probe * PROBE_EVERY_NANOS) {
                Thread.sleep(2);
            } else {
                // A series that was flooded before may still have its incident open.
                for (; probe <= PROBES && !flooded.add(feeder.nextKey()); sent++) {
                    feeder.send(1);
                }
                String key = feeder.flood();
                if (probe > WARM_UP_PROBES && probe <= PROBES) {
                    due.put(key, began + probe * PROBE_EVERY_NANOS);
                }
                probe++;
            }
        }
        long[] nanos = answers.get();
        return nanos[nanos.length / 2] / 1_000_000 + ", " + nanos[nanos.length * 99 / 100] / 1_000_000;
    }

    private static long[] listen(Cluster cluster, Map<String, Long> due) {
        AvroSerde<dev.tocsin.schemas.Alert> serde =
                new AvroSerde<>(new RegistryClient(cluster.registry()), dev.tocsin.schemas.Alert.class);
        List<Long> nanos = new ArrayList<>();
        try (KafkaConsumer<String, byte[]> consumer = new KafkaConsumer<>(
                Map.of("bootstrap.servers", cluster.kafka().bootstrapServers(), "isolation.level", "read_committed"),
                new StringDeserializer(),
                new ByteArrayDeserializer())) {
            consumer.assign(List.of(new TopicPartition(cluster.topics().alerts(), 0)));
            long deadline = System.nanoTime() + PROBES * PROBE_EVERY_NANOS + TimeUnit.SECONDS.toNanos(2);
            while (System.nanoTime() < deadline) {
                consumer.poll(Duration.ofMillis(10)).forEach(record -> {
                    if (AlertRecords.fromAvro(serde.decode(record.headers(), record.value()))
                                    .state()
                            != Alert.State.CLOSED) {
                        Optional.ofNullable(due.remove(record.key()))
                                .ifPresent(time -> nanos.add(System.nanoTime() - time));
                    }
                });
            }
        }
        // A probe that is still unanswered counts with the time that it has waited.
        due.values().forEach(time -> nanos.add(System.nanoTime() - time));
        return nanos.stream().mapToLong(Long::longValue).sorted().toArray();
    }
}
