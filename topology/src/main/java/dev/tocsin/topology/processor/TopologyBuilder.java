package dev.tocsin.topology.processor;

import dev.tocsin.detectors.Internal;
import dev.tocsin.topology.config.MonitorConfig;
import dev.tocsin.topology.decode.RecordDecoder;
import dev.tocsin.topology.output.OutputRecord;
import dev.tocsin.topology.repartition.RepartitionRecord;
import dev.tocsin.topology.repartition.TimeOrderBuffer;
import dev.tocsin.topology.source.Mapping;
import java.util.List;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.KStream;
import org.apache.kafka.streams.kstream.Produced;
import org.apache.kafka.streams.kstream.Repartitioned;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.StoreBuilder;
import org.apache.kafka.streams.state.Stores;

/**
 * Lays the monitors out as a topology. Each has a store of its own, named after it, so adding, removing or changing
 * one leaves the others' state alone. Monitors that read one topic in Tocsin's schema decode each record once.
 */
@Internal
public final class TopologyBuilder {
    private TopologyBuilder() {}

    public static String storeName(MonitorConfig monitor) {
        return "series-" + monitor.name();
    }

    /** The topic whose records reach a monitor's series: its input, or its repartition topic. */
    public static String watchedTopic(String applicationId, MonitorConfig monitor) {
        return isRekeyed(monitor) ? applicationId + "-" + monitor.name() + "-repartition" : monitor.topic();
    }

    public static Topology build(String applicationId, List<MonitorConfig> monitors, ProcessorDependencies wiring) {
        StreamsBuilder builder = new StreamsBuilder();
        monitors.forEach(
                monitor -> builder.addStateStore(store(storeName(monitor)).withCachingEnabled()));
        monitors.stream()
                .collect(Collectors.groupingBy(MonitorConfig::topic, TreeMap::new, Collectors.toList()))
                .forEach((topic, readers) -> {
                    // A record's own timestamp may be missing, or so far ahead that the changelog would refuse it.
                    KStream<byte[], byte[]> records = builder.stream(
                            topic,
                            Consumed.with(Serdes.ByteArray(), Serdes.ByteArray())
                                    .withTimestampExtractor((record, previous) -> {
                                        long now = wiring.clockMillis().getAsLong();
                                        return record.timestamp() < 0 ? now : Math.min(record.timestamp(), now);
                                    }));
                    List<MonitorConfig> inOwnSchema = readers.stream()
                            .filter(monitor -> monitor.mapping() == null)
                            .toList();
                    if (!inOwnSchema.isEmpty()) {
                        watch(
                                records,
                                topic,
                                inOwnSchema,
                                () -> RecordDecoder.of(inOwnSchema.get(0), wiring.registry()),
                                wiring);
                    }
                    for (MonitorConfig monitor : readers) {
                        if (isRekeyed(monitor)) {
                            watch(
                                    sort(
                                            rekey(records, monitor, wiring),
                                            builder,
                                            monitor,
                                            watchedTopic(applicationId, monitor),
                                            wiring),
                                    watchedTopic(applicationId, monitor),
                                    List.of(monitor),
                                    () -> new RepartitionRecord(monitor),
                                    wiring);
                        } else if (monitor.mapping() != null) {
                            watch(
                                    records,
                                    topic,
                                    List.of(monitor),
                                    () -> RecordDecoder.of(monitor, wiring.registry()),
                                    wiring);
                        }
                    }
                });
        return builder.build();
    }

    private static boolean isRekeyed(MonitorConfig monitor) {
        Mapping mapping = monitor.mapping();
        return mapping != null && mapping.namesKeys();
    }

    private static void watch(
            KStream<byte[], byte[]> records,
            String topic,
            List<MonitorConfig> monitors,
            Supplier<RecordDecoder> decoder,
            ProcessorDependencies wiring) {
        MeasurementStage.Factory stage =
                (context, refusals) -> new DetectionStage(wiring, monitors, topic, context, refusals);
        write(records.process(
                () -> new ScreeningProcessor(wiring, monitors, decoder.get(), stage),
                monitors.stream().map(TopologyBuilder::storeName).toArray(String[]::new)));
    }

    private static KStream<byte[], byte[]> rekey(
            KStream<byte[], byte[]> records, MonitorConfig monitor, ProcessorDependencies wiring) {
        KStream<byte[], OutputRecord> out = records.process(() -> new ScreeningProcessor(
                wiring,
                List.of(monitor),
                RecordDecoder.of(monitor, wiring.registry()),
                MeasurementStage.rekey(wiring)));
        write(out.filter((key, value) -> value.topic() != null));
        return out.filter((key, value) -> value.topic() == null)
                .mapValues(value -> Objects.requireNonNull(value.bytes()))
                .repartition(Repartitioned.with(Serdes.ByteArray(), Serdes.ByteArray())
                        .withName(monitor.name()));
    }

    private static KStream<byte[], byte[]> sort(
            KStream<byte[], byte[]> records,
            StreamsBuilder builder,
            MonitorConfig monitor,
            String topic,
            ProcessorDependencies wiring) {
        builder.addStateStore(store(TimeOrderBuffer.storeName(monitor)));
        return records.process(() -> new TimeOrderBuffer(wiring, monitor, topic), TimeOrderBuffer.storeName(monitor));
    }

    private static StoreBuilder<KeyValueStore<Bytes, byte[]>> store(String name) {
        return Stores.keyValueStoreBuilder(Stores.persistentKeyValueStore(name), Serdes.Bytes(), Serdes.ByteArray());
    }

    private static void write(KStream<byte[], OutputRecord> out) {
        out.to(
                (key, value, context) -> value.topic(),
                Produced.with(Serdes.ByteArray(), Serdes.serdeFrom((topic, value) -> value.bytes(), OutputRecord::to)));
    }
}
