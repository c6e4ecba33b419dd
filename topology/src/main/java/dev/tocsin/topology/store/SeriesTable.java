package dev.tocsin.topology.store;

import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.series.Alert;
import dev.tocsin.detectors.series.Monitor;
import dev.tocsin.detectors.series.Refusal;
import dev.tocsin.detectors.series.Series;
import dev.tocsin.detectors.series.SeriesListener;
import dev.tocsin.detectors.state.StateException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.serialization.BytesSerializer;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.ReadOnlyKeyValueStore;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The series of one monitor in one task. It lives as long as the task does: when a transaction fails, Kafka Streams
 * closes the task, and with this table goes everything that the store did not commit.
 */
public final class SeriesTable implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(SeriesTable.class);

    /** When the monitor is full, these idle times free the keys seen once or twice, and then those still learning. */
    private static final long STRAY_MILLIS = TimeUnit.MINUTES.toMillis(1);

    private static final long STALLED_MILLIS = TimeUnit.HOURS.toMillis(2);

    /** After a start, series get this long to show up before any is forgotten. */
    private static final long REPRIEVE_MILLIS = TimeUnit.MINUTES.toMillis(10);

    /** Keeps one sweep well inside a transaction's time; the rest wait for the next. */
    private static final long SWEEP_NANOS = TimeUnit.MILLISECONDS.toNanos(200);

    private static final int CHANGES_PER_CLOCK_CHECK = 32;

    private final Monitor monitor;
    private final Limits limits;
    private final KeyValueStore<Bytes, byte[]> store;
    private final Census census;
    private final Consumer<Alert> alerts;
    private final long openedMillis;
    private final Map<String, Slot> slots = new HashMap<>();
    private final KeyLimit keyLimit;
    private final LiveCache cache;
    private final long newSeriesBytes;

    /** The task's side of a table: where it stores and where its alerts go. */
    public record Task(int partition, KeyValueStore<Bytes, byte[]> store, Consumer<Alert> alerts, long nowMillis) {}

    /**
     * Reads the list of series from the store.
     *
     * @throws StateException if a later release wrote any of them
     */
    public SeriesTable(Monitor monitor, Limits limits, Census census, HeapBudget budget, Task task) {
        this.monitor = monitor;
        this.limits = limits;
        this.store = task.store();
        this.census = census;
        this.alerts = task.alerts();
        this.openedMillis = task.nowMillis();
        this.keyLimit = new KeyLimit(monitor, limits, task);
        this.newSeriesBytes = StoredSeries.newSeriesBytes(monitor);
        int stale = 0;
        try (KeyValueIterator<Bytes, byte[]> tips = store.prefixScan(StoreKeys.tip(""), new BytesSerializer())) {
            while (tips.hasNext()) {
                KeyValue<Bytes, byte[]> tip = tips.next();
                boolean current = Tip.isCurrent(tip.value, monitor);
                Slot slot = new Slot(StoreKeys.keyOfTip(tip.key));
                slot.status = Tip.status(tip.value) & (current ? -1 : ~Tip.WATCHING);
                slot.seenMillis = Tip.seenMillis(tip.value);
                slots.put(slot.key, slot);
                stale += current ? 0 : 1;
            }
        }
        slots.values().forEach(slot -> census.count(slot, 1));
        this.cache = new LiveCache(budget);
        if (stale > 0) {
            LOG.warn(
                    "The model of monitor '{}' has changed: {} in partition {} will learn again",
                    monitor.name(),
                    Text.count(stale, "series"),
                    task.partition());
        }
    }

    /** Reads one series from a store, without changing it; empty if the store does not have it. */
    public static Optional<Series> peek(Monitor monitor, String key, ReadOnlyKeyValueStore<Bytes, byte[]> store) {
        return Optional.ofNullable(store.get(StoreKeys.tip(key)))
                .map(tip -> StoredSeries.read(monitor, key, tip, store, alert -> {}));
    }

    /** Runs a screened record through its series, or says why it is too late. */
    public @Nullable Refusal accept(String key, Sample sample, long nowMillis) {
        Slot slot = slots.get(key);
        if (slot == null) {
            if (census.isFull(limits)) {
                census.turnAway();
                keyLimit.turnAway(key, sample.timeMicros(), nowMillis);
                return null;
            }
            slot = new Slot(key);
            slots.put(key, slot);
            census.count(slot, 1);
            cache.add(slot, new StoredSeries(monitor, key, null, store, alerts));
        }
        StoredSeries series = live(slot);
        Refusal refusal;
        try {
            refusal = series.accept(sample, nowMillis);
        } catch (KafkaException | StateException e) {
            throw e;
        } catch (RuntimeException e) {
            // One record must not stop every other series. The store is as it was, so dropping the object undoes it.
            cache.remove(slot);
            return new Refusal(
                    "detector-error",
                    "a defect in the detector: " + e + " at "
                            + Arrays.stream(e.getStackTrace()).limit(1).toList());
        }
        if (refusal == null) {
            slot.seenMillis = nowMillis;
        }
        settle(slot, series);
        return refusal;
    }

    /** Runs the timers: lets held records go, reports silence and forgets. It reads memory, not the store. */
    public void sweep(Vigil vigil, long nowMillis) {
        cache.shrink();
        keyLimit.sweep(nowMillis);
        boolean full = census.isFull(limits);
        long silentMillis = monitor.silentAfterMicros() / 1000;
        long forgetMillis = limits.forgetAfter().toMillis();
        long deadline = System.nanoTime() + SWEEP_NANOS;
        int changes = 0;
        for (Iterator<Slot> each = slots.values().iterator(); each.hasNext(); ) {
            Slot slot = each.next();
            long idle = vigil.idleMillis(Math.max(slot.seenMillis, openedMillis));
            if (slot.is(Tip.HOLDING) && idle > monitor.holdMicros() / 1000) {
                change(slot, Series::flush);
            } else if (slot.is(Tip.REPORTING) && silentMillis > 0 && idle > silentMillis) {
                change(
                        slot,
                        (series, listener) ->
                                series.tick(series.newestMicros() + monitor.silentAfterMicros() + 1, listener));
            } else if ((vigil.throughMillis() - slot.seenMillis > forgetMillis
                            && idle > Math.min(forgetMillis, REPRIEVE_MILLIS))
                    || (full
                            && !slot.isEstablished()
                            && idle > (slot.is(Tip.REPORTING) ? STALLED_MILLIS : STRAY_MILLIS))) {
                forget(slot);
                each.remove();
            } else {
                continue;
            }
            if (++changes % CHANGES_PER_CLOCK_CHECK == 0 && System.nanoTime() - deadline > 0) {
                return;
            }
        }
    }

    private void forget(Slot slot) {
        if (slot.is(Tip.OPEN_INCIDENTS)) {
            change(slot, Series::forget);
        }
        StoredSeries.delete(store, slot.key, slot.status);
        census.count(slot, -1);
        cache.remove(slot);
    }

    private void change(Slot slot, BiConsumer<Series, SeriesListener> change) {
        StoredSeries series = live(slot);
        series.change(change);
        settle(slot, series);
    }

    private StoredSeries live(Slot slot) {
        StoredSeries series = slot.live;
        if (series == null) {
            series = new StoredSeries(monitor, slot.key, store.get(StoreKeys.tip(slot.key)), store, alerts);
            cache.add(slot, series);
        }
        return series;
    }

    private void settle(Slot slot, StoredSeries series) {
        if (series.status() != slot.status) {
            census.change(slot.status, series.status());
            slot.status = series.status();
        }
        cache.weigh(slot, series.heapBytes(newSeriesBytes));
    }

    @Override
    public void close() {
        slots.values().forEach(slot -> census.count(slot, -1));
        slots.clear();
        cache.close();
    }
}
