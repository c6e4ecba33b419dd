package dev.tocsin.topology.store;

import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.series.Alert;
import dev.tocsin.detectors.series.Input;
import dev.tocsin.detectors.series.InputWarning;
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
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.KeyValueStore;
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

    /** The share of a jump that must have passed on the wall clock. Records are not all equally delayed. */
    private static final double GAP_SEEN = 0.875;

    private static final int CHANGES_PER_CLOCK_CHECK = 32;
    private static final int SAMPLES_PER_WEIGHING = 16;

    private final Monitor monitor;
    private final Limits limits;
    private final Census census;
    private final long openedMillis;
    private final Map<String, SeriesEntry> slots = new HashMap<>();
    private final KeyLimitIncident keyLimit;
    private final SeriesStore store;
    private final LiveSeriesCache cache;
    private long sweptMillis;

    /** Only {@link #inspect} comes from another thread. */
    private final Lock lock = new ReentrantLock();

    /** The task's side of a table: where it stores and where its alerts go. */
    public record Task(int partition, KeyValueStore<Bytes, byte[]> store, Consumer<Alert> alerts, long nowMillis) {}

    /**
     * Reads the list of series from the store.
     *
     * @throws StateException if a later release wrote any of them
     */
    public SeriesTable(Monitor monitor, Limits limits, Census census, HeapBudget budget, Task task) {
        this(monitor, limits, census, budget, task, (key, warning) -> {});
    }

    /** The same, with somewhere for the warnings about each key's input to go. */
    @Internal
    public SeriesTable(
            Monitor monitor,
            Limits limits,
            Census census,
            HeapBudget budget,
            Task task,
            BiConsumer<String, InputWarning> warnings) {
        this.monitor = monitor;
        this.limits = limits;
        this.census = census;
        this.openedMillis = task.nowMillis();
        this.keyLimit = new KeyLimitIncident(monitor, limits, task);
        this.store = new SeriesStore(monitor, task, census, budget, slots, warnings);
        this.cache = new LiveSeriesCache(monitor, store, budget);
        slots.values().forEach(slot -> census.count(slot, 1));
        long stale = slots.values().stream().filter(slot -> slot.stale).count();
        if (stale > 0) {
            LOG.warn(
                    "The model of monitor '{}' has changed: {} in partition {} will learn again",
                    monitor.name(),
                    Text.count(stale, "series"),
                    task.partition());
        }
    }

    /** Runs a screened record through its series, or says why it is too late. */
    public @Nullable Refusal accept(String key, Sample sample, long nowMillis) {
        lock.lock();
        try {
            SeriesEntry slot = slots.get(key);
            slot = slot != null ? slot : admit(key, sample, nowMillis);
            return slot == null ? null : run(slot, key, sample, nowMillis);
        } finally {
            lock.unlock();
        }
    }

    private @Nullable SeriesEntry admit(String key, Sample sample, long nowMillis) {
        if (census.isFull(limits)) {
            census.turnAway();
            keyLimit.turnAway(key, sample.timeMicros(), nowMillis);
            return null;
        }
        SeriesEntry slot = new SeriesEntry(key);
        slot.seenMillis = nowMillis;
        slots.put(key, slot);
        census.count(slot, 1);
        store.create(slot, sample.channels());
        return slot;
    }

    private @Nullable Refusal run(SeriesEntry slot, String key, Sample sample, long nowMillis) {
        Series series = cache.live(slot);
        Refusal refusal;
        try {
            long idleMillis = nowMillis - slot.seenMillis;
            refusal = store.accept(slot, series, key, sample, nowMillis);
            slot.patienceMillis = 0;
            if (slot.is(SeriesEntry.DOUBTING)) {
                checkJump(slot, series, idleMillis, nowMillis);
            }
        } catch (RuntimeException e) {
            return new Refusal("detector-error", survive(slot, e));
        }
        if (slot.chargedBytes == 0 || slot.journalled % SAMPLES_PER_WEIGHING <= 1) {
            cache.weigh(slot, series);
        }
        store.keepPace();
        return refusal;
    }

    /** A jump is a real gap if the series was away for about that long, and is none if it leads into the future. */
    private void checkJump(SeriesEntry slot, Series series, long idleMillis, long nowMillis) {
        long stamp = series.clock().doubtedMicros();
        slot.doubtedUntilMillis = 0;
        if (idleMillis * 1000 >= GAP_SEEN * (stamp - series.newestMicros())) {
            store.change(slot, series, (same, listener) -> same.clock(listener).releaseUntil(stamp));
        } else if (series.clock().jumpsPast(nowMillis * 1000)) {
            store.change(slot, series, (same, listener) -> same.clock().takeJumpAsStep());
        }
    }

    /** Runs the timers: lets held records go, reports silence and forgets. It reads memory, not the store. */
    public void sweep(Vigil vigil, long nowMillis) {
        lock.lock();
        try {
            sweptMillis = nowMillis;
            cache.shrink();
            keyLimit.sweep(nowMillis);
            sweepSlots(vigil);
        } finally {
            lock.unlock();
        }
    }

    private void sweepSlots(Vigil vigil) {
        boolean full = census.isFull(limits);
        long silentMillis = monitor.silentAfterMicros() / 1000;
        long forgetMillis = limits.forgetAfter().toMillis();
        int movedByIdleTime = SeriesEntry.HOLDING | (monitor.input() == Input.FLOWS ? SeriesEntry.OPEN_INCIDENTS : 0);
        long deadline = System.nanoTime() + SWEEP_NANOS;
        int changes = 0;
        for (Iterator<SeriesEntry> each = slots.values().iterator(); each.hasNext(); ) {
            SeriesEntry slot = each.next();
            long idle = vigil.idleMillis(Math.max(slot.seenMillis, openedMillis));
            if (slot.is(SeriesEntry.DOUBTING) && idle > 0 && vigil.throughMillis() >= slot.doubtedUntilMillis) {
                review(slot, vigil.throughMillis());
            } else if (slot.is(movedByIdleTime) && idle > Math.max(monitor.holdMicros() / 1000, slot.patienceMillis)) {
                passIdleTime(slot, idle);
            } else if (slot.is(SeriesEntry.REPORTING) && silentMillis > 0 && idle > silentMillis) {
                change(
                        slot,
                        (series, listener) ->
                                series.tick(series.newestMicros() + monitor.silentAfterMicros() + 1, listener));
            } else if ((vigil.throughMillis() - slot.seenMillis > forgetMillis
                            && idle > Math.min(forgetMillis, REPRIEVE_MILLIS))
                    || (full
                            && !slot.isEstablished()
                            && idle > (slot.is(SeriesEntry.REPORTING) ? STALLED_MILLIS : STRAY_MILLIS))) {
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

    /**
     * The wall clock stands in for the records that would confirm a jump, once it has reached the jump's time. A record from the past may be a stray in a replay, and first waits for one to contradict it.
     */
    private void review(SeriesEntry slot, long throughMillis) {
        Series series = cache.live(slot);
        long stampMillis = series.clock().doubtedMicros() / 1000 + 1;
        long patienceMillis = (series.clock().jumpMicros() + monitor.holdMicros()) / 1000;
        slot.doubtedUntilMillis =
                slot.seenMillis - stampMillis > patienceMillis ? slot.seenMillis + patienceMillis : stampMillis;
        if (throughMillis >= slot.doubtedUntilMillis) {
            change(slot, (same, listener) -> same.clock(listener).releaseUntil(throughMillis * 1000));
        } else {
            cache.weigh(slot, series);
        }
    }

    /** Each visit costs a snapshot, so an incident that idle time does not close is visited ever more rarely. */
    private void passIdleTime(SeriesEntry slot, long idleMillis) {
        Series series = cache.live(slot);
        slot.patienceMillis = series.holdMicros() / 1000;
        if (idleMillis > slot.patienceMillis) {
            slot.patienceMillis = idleMillis + idleMillis / 8;
            change(slot, (same, listener) -> same.idleUntil(same.newestMicros() + idleMillis * 1000, listener));
        } else {
            cache.weigh(slot, series);
        }
    }

    private void forget(SeriesEntry slot) {
        if (slot.is(SeriesEntry.OPEN_INCIDENTS)) {
            change(slot, Series::forget);
        }
        cache.drop(slot);
        store.delete(slot);
        census.count(slot, -1);
    }

    private void change(SeriesEntry slot, BiConsumer<Series, SeriesListener> change) {
        Series series = cache.live(slot);
        try {
            store.change(slot, series, change);
            cache.weigh(slot, series);
        } catch (RuntimeException e) {
            LOG.warn("Monitor '{}', series {}: {}", monitor.name(), Text.quote(slot.key), survive(slot, e));
            slot.seenMillis = sweptMillis;
        }
    }

    /** One series must not stop all the others, so a defect only takes it back to its snapshot. */
    private String survive(SeriesEntry slot, RuntimeException failure) {
        if (failure instanceof KafkaException || failure instanceof StateException) {
            throw failure;
        }
        cache.drop(slot);
        store.rollBack(slot);
        return "a defect in the detector: " + failure + " at "
                + Arrays.stream(failure.getStackTrace()).limit(1).toList();
    }

    /**
     * Describes one series, from any thread; empty if this table does not have it. The description must change nothing.
     *
     * @throws TimeoutException if the task is stuck, as it is when the brokers are down
     */
    public <T> Optional<T> inspect(String key, Function<Series, T> description)
            throws InterruptedException, TimeoutException {
        if (!lock.tryLock(2, TimeUnit.SECONDS)) {
            throw new TimeoutException();
        }
        try {
            return Optional.ofNullable(slots.get(key))
                    .map(slot -> slot.live != null ? slot.live : store.read(slot, alert -> {}))
                    .map(description);
        } finally {
            lock.unlock();
        }
    }

    @Override
    public void close() {
        lock.lock();
        try {
            slots.values().forEach(slot -> census.count(slot, -1));
            slots.clear();
            cache.close();
            store.close();
        } finally {
            lock.unlock();
        }
    }
}
