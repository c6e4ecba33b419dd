package dev.tocsin.topology.store;

import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.Verdict;
import dev.tocsin.detectors.series.Alert;
import dev.tocsin.detectors.series.Monitor;
import dev.tocsin.detectors.series.Refusal;
import dev.tocsin.detectors.series.Series;
import dev.tocsin.detectors.series.SeriesListener;
import dev.tocsin.detectors.state.StateException;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.apache.kafka.common.serialization.BytesSerializer;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.ReadOnlyKeyValueStore;
import org.jspecify.annotations.Nullable;

/**
 * A live series that writes every change to the store before it returns, so it can be dropped at any moment. Most
 * samples cost one put, of the {@link Tip}. A snapshot is taken when the journal is full and after every alert, so
 * replaying a journal raises no alert again.
 */
final class StoredSeries implements SeriesListener {
    /** This object, its store keys and a full journal. */
    private static final int OVERHEAD_BYTES = 800;

    private final Monitor monitor;
    private final KeyValueStore<Bytes, byte[]> store;
    private final Consumer<Alert> alerts;
    private final Bytes tipKey;
    private final Bytes snapshotKey;
    private final boolean journalled;
    private final Series series;
    private byte[] tip;
    /** Alerts wait for the snapshot that records them, so a failure before it leaves no trace. */
    private final List<Alert> raised = new ArrayList<>(0);

    private int snapshotBytes;

    /** Opens the series whose tip is {@code stored}, or starts a new one if that is null. */
    StoredSeries(
            Monitor monitor,
            String key,
            byte @Nullable [] stored,
            KeyValueStore<Bytes, byte[]> store,
            Consumer<Alert> alerts) {
        this.monitor = monitor;
        this.store = store;
        this.alerts = alerts;
        this.tipKey = StoreKeys.tip(key);
        this.snapshotKey = StoreKeys.snapshot(key);
        this.journalled = monitor.kind().isScalar();
        this.tip = stored == null ? Tip.empty(monitor) : stored;
        this.series = read(monitor, key, tip, store, this);
        if (!Tip.isCurrent(tip, monitor)) {
            deleteBody(store, key);
            snapshot(Tip.seenMillis(tip));
        } else if (!raised.isEmpty()) {
            snapshot(Tip.seenMillis(tip));
        }
    }

    /** Rebuilds a series from the store without writing to it. */
    static Series read(
            Monitor monitor,
            String key,
            byte[] tip,
            ReadOnlyKeyValueStore<Bytes, byte[]> store,
            SeriesListener listener) {
        boolean current = Tip.isCurrent(tip, monitor);
        Bytes snapshotKey = StoreKeys.snapshot(key);
        Series series;
        if ((Tip.status(tip) & Tip.HAS_SNAPSHOT) == 0) {
            series = new Series(monitor, key);
        } else {
            byte[] snapshot = store.get(snapshotKey);
            if (snapshot == null) {
                throw new StateException("the stored state of " + Text.quote(key) + " has lost its snapshot");
            }
            series = Series.restore(monitor, key, snapshot, id -> store.get(StoreKeys.page(snapshotKey, id)), listener);
        }
        if (current) {
            Tip.replay(tip, monitor.input(), sample -> series.accept(sample, listener));
        }
        return series;
    }

    /** Removes a series from the store, given its status. */
    static void delete(KeyValueStore<Bytes, byte[]> store, String key, int status) {
        if ((status & Tip.HAS_SNAPSHOT) != 0) {
            deleteBody(store, key);
        }
        store.put(StoreKeys.tip(key), null);
    }

    private static void deleteBody(KeyValueStore<Bytes, byte[]> store, String key) {
        List<Bytes> keys = new ArrayList<>();
        try (KeyValueIterator<Bytes, byte[]> entries =
                store.prefixScan(StoreKeys.snapshot(key), new BytesSerializer())) {
            entries.forEachRemaining(entry -> keys.add(entry.key));
        }
        keys.forEach(each -> store.put(each, null));
    }

    @Nullable
    Refusal accept(Sample sample, long nowMillis) {
        Refusal refusal = series.accept(sample, this);
        if (!raised.isEmpty() || (refusal == null && (!journalled || Tip.isFull(tip)))) {
            snapshot(nowMillis);
        } else if (refusal == null) {
            write(Tip.with(tip, sample), status() & Tip.HAS_SNAPSHOT, nowMillis);
        }
        return refusal;
    }

    /** Changes the series in a way that no sample stands for. */
    void change(BiConsumer<Series, SeriesListener> change) {
        change.accept(series, this);
        snapshot(Tip.seenMillis(tip));
    }

    @Override
    public void alert(Alert alert) {
        raised.add(alert);
    }

    int status() {
        return Tip.status(tip);
    }

    /** An estimate of the heap that this holds, given that of a new series. */
    long heapBytes(long newSeriesBytes) {
        return OVERHEAD_BYTES
                + 2L * tipKey.get().length
                + Math.max(newSeriesBytes, 2L * snapshotBytes)
                + series.residentBytes() * 9 / 8;
    }

    /** The heap that a new series of this monitor takes, by the JVM's count of what making one allocates. */
    static long newSeriesBytes(Monitor monitor) {
        com.sun.management.ThreadMXBean threads =
                ManagementFactory.getPlatformMXBean(com.sun.management.ThreadMXBean.class);
        long least = Long.MAX_VALUE;
        // The first also pays for loading classes.
        for (int i = 0; i < 3; i++) {
            long before = threads.getCurrentThreadAllocatedBytes();
            Series series = new Series(monitor, "");
            least = Math.min(least, threads.getCurrentThreadAllocatedBytes() - before - series.residentBytes());
        }
        return least;
    }

    private void snapshot(long seenMillis) {
        byte[] snapshot = series.save((id, page) -> store.put(StoreKeys.page(snapshotKey, id), page));
        store.put(snapshotKey, snapshot);
        snapshotBytes = snapshot.length;
        write(Tip.empty(monitor), Tip.HAS_SNAPSHOT, seenMillis);
        raised.forEach(alerts);
        raised.clear();
    }

    private void write(byte[] next, int hasSnapshot, long seenMillis) {
        int status = hasSnapshot
                | series.openIncidentCount()
                | (series.verdict() == Verdict.LEARNING ? 0 : Tip.WATCHING)
                | (series.isReporting() ? Tip.REPORTING : 0)
                | (series.isHolding() ? Tip.HOLDING : 0);
        Tip.stamp(next, status, seenMillis);
        store.put(tipKey, next);
        tip = next;
    }
}
