package dev.tocsin.topology.repartition;

import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.state.Fields;
import dev.tocsin.detectors.state.StateException;
import dev.tocsin.topology.config.MonitorConfig;
import dev.tocsin.topology.processor.ProcessorDependencies;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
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
 * they came has come too. Otherwise they pass straight through. The store, big-endian:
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
    private static final int MOST_MARKS = 1024;

    private final ProcessorDependencies wiring;
    private final MonitorConfig monitor;
    private final String topic;
    private @Nullable Task task;

    /** No stored key is before this one; null while the store is empty. It spares a walk over deleted entries. */
    private @Nullable Bytes first;

    /** When the latest record came that had to wait for its own sake, and not only to keep behind the others. */
    private long neededMillis;

    /** The latest time of any stored record, and the time up to which no earlier record can still come. */
    private long latestMicros = Long.MIN_VALUE;

    private long completeMicros = Long.MIN_VALUE;
    private final Deque<Mark> marks = new ArrayDeque<>();

    /** By this moment of the wall clock, a record of this time had come. */
    private record Mark(long millis, long latestMicros) {}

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
        neededMillis = wiring.clockMillis().getAsLong();
        try (KeyValueIterator<Bytes, byte[]> rising = store.all();
                KeyValueIterator<Bytes, byte[]> falling = store.reverseAll()) {
            if (rising.hasNext() && falling.hasNext()) {
                setFirst(rising.next().key);
                latestMicros = timeOf(falling.next().key);
            }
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
        if (nowMillis - throughMillis() > BEHIND_MILLIS
                || nowMillis - (time + monitor.monitor().holdMicros()) / 1000 > OLD_MILLIS) {
            neededMillis = nowMillis;
        } else if (first == null) {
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
        setFirst(first == null || key.compareTo(first) < 0 ? key : first);
        latestMicros = Math.max(latestMicros, time);
    }

    private void drain() {
        if (first == null) {
            return;
        }
        if (marks.size() == MOST_MARKS) {
            marks.removeLast();
        }
        marks.add(new Mark(wiring.clockMillis().getAsLong(), latestMicros));
        long throughMillis = throughMillis();
        while (!marks.isEmpty() && marks.getFirst().millis() < throughMillis) {
            completeMicros = marks.removeFirst().latestMicros();
        }
        long untilMicros = neededMillis < throughMillis ? Long.MAX_VALUE : completeMicros;
        long deadline = System.nanoTime() + DRAIN_NANOS;
        boolean more = true;
        while (more) {
            more = drainBatch(Objects.requireNonNull(task), untilMicros) && System.nanoTime() - deadline < 0;
        }
    }

    /** Returns whether more may be ready. */
    private boolean drainBatch(Task open, long untilMicros) {
        List<KeyValue<Bytes, byte[]>> batch = new ArrayList<>();
        try (KeyValueIterator<Bytes, byte[]> stored = open.store().range(first, null)) {
            while (batch.size() < BATCH && stored.hasNext()) {
                batch.add(stored.next());
            }
        }
        for (KeyValue<Bytes, byte[]> entry : batch) {
            ByteBuffer held = ByteBuffer.wrap(entry.value);
            StateException.requireKnown("a record that waits to be sorted", held.get(), FORMAT);
            setFirst(entry.key);
            if (timeOf(entry.key) > untilMicros) {
                return false;
            }
            open.store().put(entry.key, null);
            open.context()
                    .forward(new Record<>(
                            bytes(held), bytes(held), wiring.clockMillis().getAsLong()));
        }
        if (batch.size() < BATCH) {
            setFirst(null);
            marks.clear();
            latestMicros = Long.MIN_VALUE;
            completeMicros = Long.MIN_VALUE;
        }
        return first != null;
    }

    private static byte[] bytes(ByteBuffer held) {
        byte[] bytes = new byte[held.getInt()];
        held.get(bytes);
        return bytes;
    }

    private long throughMillis() {
        return wiring.vigils().apply(topic).throughMillis();
    }

    private void setFirst(@Nullable Bytes key) {
        if ((key == null) != (first == null)) {
            wiring.tally(monitor).sorting(key == null ? -1 : 1);
        }
        first = key;
    }

    @Override
    public void close() {
        if (task != null) {
            task.timer().cancel();
            task = null;
        }
        setFirst(null);
    }
}
