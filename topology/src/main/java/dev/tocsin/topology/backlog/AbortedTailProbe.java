package dev.tocsin.topology.backlog;

import dev.tocsin.topology.config.KafkaSettings;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/**
 * Finds partitions whose unread end holds only aborted records and transaction markers. Kafka Streams commits no offset
 * past those until a real record follows, so they would look like a backlog that never clears.
 */
final class AbortedTailProbe {
    private static final int LOOKS_BEFORE_PROBE = 3;
    private static final Duration PROBE_TIME = Duration.ofMillis(500);

    private final Map<String, Object> properties;
    private final Map<TopicPartition, Long> passed = new HashMap<>();
    private Map<TopicPartition, Long> earlier = Map.of();
    private int looks;

    AbortedTailProbe(KafkaSettings kafka) {
        properties = kafka.client("consumer");
        properties.put(ConsumerConfig.ISOLATION_LEVEL_CONFIG, "read_committed");
        properties.put(ConsumerConfig.MAX_PARTITION_FETCH_BYTES_CONFIG, 64 << 10);
        properties.put(ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG, 50);
    }

    /** Moves the offsets in {@code done} past what is known to hold nothing, and now and then probes those that stand still. */
    void skip(Map<TopicPartition, Long> done, Map<TopicPartition, Long> ends) {
        if (++looks % LOOKS_BEFORE_PROBE == 0) {
            Map<TopicPartition, Long> behind = new HashMap<>(done);
            passed.forEach((partition, offset) -> behind.merge(partition, offset, Math::max));
            behind.entrySet().removeIf(at -> at.getValue() >= ends.getOrDefault(at.getKey(), 0L));
            Map<TopicPartition, Long> still = new HashMap<>(behind);
            still.entrySet().retainAll(earlier.entrySet());
            earlier = behind;
            if (!still.isEmpty()) {
                probe(still);
            }
        }
        passed.forEach((partition, offset) -> done.merge(partition, offset, Math::max));
    }

    private void probe(Map<TopicPartition, Long> from) {
        try (KafkaConsumer<byte[], byte[]> consumer =
                new KafkaConsumer<>(properties, new ByteArrayDeserializer(), new ByteArrayDeserializer())) {
            consumer.assign(from.keySet());
            from.forEach(consumer::seek);
            Set<TopicPartition> empty = new HashSet<>(from.keySet());
            for (long deadline = System.nanoTime() + PROBE_TIME.toNanos();
                    !empty.isEmpty() && System.nanoTime() - deadline < 0; ) {
                Set<TopicPartition> withRecords = consumer.poll(PROBE_TIME).partitions();
                empty.removeAll(withRecords);
                consumer.pause(withRecords);
            }
            empty.forEach(partition -> passed.put(partition, consumer.position(partition, PROBE_TIME)));
        }
    }
}
