package dev.tocsin.topology.repartition;

import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.state.Fields;
import dev.tocsin.detectors.state.StateException;
import dev.tocsin.topology.config.MonitorConfig;
import dev.tocsin.topology.processor.ProcessorDependencies;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.processor.Cancellable;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/**
 * Puts a backlog back in time order after a repartition. Collectors spread one series over all of a topic's partitions,
 * and each partition is read by a task of its own. Live, the tasks stay within a moment of each other. In a backlog one
 * runs hours ahead, which would make the others' records late.
 *
 * <p>So while the pipeline is behind, or the measurements are old, they wait in a store until all that was written before
 * they came has come too. Otherwise they pass straight through, unless their own key has records waiting. The store, big-endian:
 *
 * <pre>
 * time, with its sign bit flipped (8) | offset (8)  =  format (1) | length (4), key | length (4), {@link RepartitionRecord} value
 * </pre>
 */
@Internal
public final class TimeOrderBuffer implements Processor<byte[], byte[], byte[], byte[]> {
    private static final byte FORMAT = 1;

    /** The backlog is looked at once a second, on both sides of the repartition, so a few seconds are usual. */
    private static final long BEHIND_MILLIS = 10_000;

    /** A measurement that is this much older than its grace allows for is not live. */
    private static final long OLD_MILLIS = 60_000;

    private static final Duration DRAIN_EVERY = Duration.ofMillis(250);
    private static final long DRAIN_NANOS = TimeUnit.MILLISECONDS.toNanos(200);
    private static final int BATCH = 500;

    private final ProcessorDependencies wiring;
    private final MonitorConfig monitor;
    private final String topic;
    private @Nullable Task task;

    private WaitingKeys keys = new WaitingKeys();

    /** No stored key is before this one, but those that the pass has yet to reach. It spares a walk over deleted entries. */
    private @Nullable Bytes first;

    /** How far the pass over the store has got, or null between passes, and the time at which it can stop. */
    private @Nullable Bytes cursor;

    private long passUntilMicros;

    /** When the latest round closed, by the wall clock; {@code Long.MIN_VALUE} if it had no records. */
    private long closedMillis = Long.MIN_VALUE;

    /** The pipeline had read all that was written before this moment when that round closed. */
    private long closedThroughMillis;

    /** The same for the round that the pass lets go. */
    private long passThroughMillis;

    private record Task(
            ProcessorContext<byte[], byte[]> context, KeyValueStore<Bytes, byte[]> store, Cancellable timer) {}

    /** {@code topic} is the repartition topic. */
    public TimeOrderBuffer(ProcessorDependencies wiring, MonitorConfig monitor, String topic) {
        this.wiring = wiring;
        this.monitor = monitor;
        this.topic = topic;
    }

    public static String storeName(MonitorConfig monitor) {
        return "sorting-" + monitor.name();
    }

    @Override
    public void init(ProcessorContext<byte[], byte[]> context) {
        KeyValueStore<Bytes, byte[]> store = context.getStateStore(storeName(monitor));
        task = new Task(
                context, store, context.schedule(DRAIN_EVERY, PunctuationType.WALL_CLOCK_TIME, unused -> drain()));
        long nowMillis = wiring.clockMillis().getAsLong();
        try (KeyValueIterator<Bytes, byte[]> stored = store.all()) {
            stored.forEachRemaining(entry -> hold(entry.key, bytes(open(entry.value)), nowMillis, 0));
        }
    }

    private static long timeOf(Bytes key) {
        return ByteBuffer.wrap(key.get()).getLong() ^ Long.MIN_VALUE;
    }

    @Override
    public void process(Record<byte[], byte[]> record) {
        Task open = Objects.requireNonNull(task);
        long nowMillis = wiring.clockMillis().getAsLong();
        long time = RepartitionRecord.timeOf(record.value());
        long throughMillis = throughMillis();
        boolean needed = nowMillis - throughMillis > BEHIND_MILLIS
                || nowMillis - (time + monitor.monitor().holdMicros()) / 1000 > OLD_MILLIS;
        if (!needed && !keys.has(record.key())) {
            open.context().forward(record);
            return;
        }
        Bytes key = Bytes.wrap(ByteBuffer.allocate(2 * Long.BYTES)
                .putLong(time ^ Long.MIN_VALUE)
                .putLong(open.context().recordMetadata().orElseThrow().offset())
                .array());
        open.store().put(key, Fields.save(FORMAT, fields -> {
            fields.of(FORMAT);

            fields.of(record.key());
            fields.of(record.value());
        }));
        hold(key, record.key(), needed ? nowMillis : Long.MIN_VALUE, throughMillis);
    }

    /** Counts in a stored record, which was written after {@code throughMillis}. */
    private void hold(Bytes stored, byte[] key, long neededMillis, long throughMillis) {
        if (keys.isEmpty()) {
            wiring.tally(monitor).sorting(this, throughMillis);
            closedMillis = Long.MIN_VALUE;
            closedThroughMillis = throughMillis;
        }
        keys.add(key, timeOf(stored), neededMillis);
        keep(stored);
    }

    private void keep(Bytes stored) {
        first = first == null || stored.compareTo(first) < 0 ? stored : first;
    }

    private void drain() {
        if (cursor == null && !keys.isEmpty()) {
            startPass();
        }
        long deadline = System.nanoTime() + DRAIN_NANOS;
        while (cursor != null && System.nanoTime() - deadline < 0) {
            cursor = drainBatch(Objects.requireNonNull(task));
            if (cursor == null && keys.isEmpty()) {
                first = null;
                wiring.tally(monitor).sorted(this);
            } else if (cursor == null) {
                wiring.tally(monitor).sorting(this, passThroughMillis);
            }
        }
    }

    private void startPass() {
        long throughMillis = throughMillis();
        if (closedMillis < throughMillis) {
            passUntilMicros = keys.nextRound(throughMillis);
            passThroughMillis = closedThroughMillis;
            closedMillis = wiring.clockMillis().getAsLong();
            closedThroughMillis = throughMillis;
            cursor = first;
            first = null;
        }
    }

    /** Returns where the pass goes on, or null at its end. */
    private @Nullable Bytes drainBatch(Task open) {
        List<KeyValue<Bytes, byte[]>> batch = new ArrayList<>();
        try (KeyValueIterator<Bytes, byte[]> stored = open.store().range(cursor, null)) {
            while (batch.size() <= BATCH && stored.hasNext()) {
                batch.add(stored.next());
            }
        }
        for (KeyValue<Bytes, byte[]> entry : batch.subList(0, Math.min(BATCH, batch.size()))) {
            ByteBuffer held = open(entry.value);
            byte[] key = bytes(held);
            if (keys.removeIfComplete(key, timeOf(entry.key))) {
                open.store().put(entry.key, null);
                open.context()
                        .forward(new Record<>(
                                key, bytes(held), wiring.clockMillis().getAsLong()));
            } else {
                keep(entry.key);
                if (timeOf(entry.key) > passUntilMicros) {
                    return null;
                }
            }
        }
        return batch.size() > BATCH ? batch.get(BATCH).key : null;
    }

    private static ByteBuffer open(byte[] stored) {
        ByteBuffer held = ByteBuffer.wrap(stored);
        StateException.requireKnown("a record that waits to be sorted", held.get(), FORMAT);
        return held;
    }

    private static byte[] bytes(ByteBuffer held) {
        byte[] bytes = new byte[held.getInt()];
        held.get(bytes);
        return bytes;
    }

    private long throughMillis() {
        return wiring.vigils().apply(topic).throughMillis();
    }

    @Override
    public void close() {
        if (task != null) {
            task.timer().cancel();
            task = null;
        }
        keys = new WaitingKeys();
        first = null;
        cursor = null;
        wiring.tally(monitor).sorted(this);
    }
}
