package dev.tocsin.cli.backtest;

import dev.tocsin.cli.files.TraceFiles;
import dev.tocsin.cli.files.TraceReadLog;
import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.Verdict;
import dev.tocsin.detectors.series.ChannelCheck;
import dev.tocsin.detectors.series.Monitor;
import dev.tocsin.detectors.series.Refusal;
import dev.tocsin.detectors.series.Series;
import dev.tocsin.detectors.series.SeriesListener;
import dev.tocsin.topology.config.MonitorConfig;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Runs a monitor over traces with no broker. Silence is judged on the trace's clock: a series is silent if the last
 * file that it appears in goes on without it.
 */
@Internal
public final class Backtest implements TraceFiles.Sink {
    private final Monitor monitor;
    private final Function<String, SeriesListener> listeners;
    private final Map<String, Watched> watched = new LinkedHashMap<>();
    /** The keys that have been seen only once or twice, oldest first. They make room when there are too many. */
    private final Set<String> strays = new LinkedHashSet<>();

    private final int maxKeys;
    private FileClock clock = new FileClock();
    private @Nullable TraceReadLog reading;
    private final ChannelCheck channels;

    /** The latest time in one file so far. */
    private static final class FileClock {
        long micros = Long.MIN_VALUE;
        long sweptMicros = Long.MIN_VALUE;
    }

    private static final class Watched {
        final Series series;
        final SeriesListener listener;
        FileClock clock;
        boolean everWatching;

        Watched(Series series, SeriesListener listener, FileClock clock) {
            this.series = series;
            this.listener = listener;
            this.clock = clock;
        }
    }

    /** {@code listeners} is asked once for each key. */
    public Backtest(MonitorConfig config, Function<String, SeriesListener> listeners) {
        this.monitor = config.monitor();
        this.maxKeys = config.limits().maxKeys();
        this.listeners = listeners;
        this.channels =
                ChannelCheck.of(monitor, note -> Objects.requireNonNull(reading).note(note));
    }

    @Override
    public void startFile(TraceReadLog reading) {
        this.reading = reading;
        clock = new FileClock();
    }

    @Override
    public @Nullable Refusal accept(String key, Sample sample) {
        Refusal unknown = channels.refuse(sample.channels());
        if (unknown != null) {
            throw new InputException(Objects.requireNonNull(reading).file() + ": " + unknown.detail());
        }
        Watched one = watched.get(key);
        if (one == null && watched.size() >= maxKeys && !dropStray()) {
            return new Refusal(
                    "key-limit", "it is past the limit of " + Text.count(maxKeys, "key") + "; raise --max-keys");
        } else if (one == null) {
            strays.add(key);
            one = new Watched(new Series(monitor, key), listeners.apply(key), clock);
            watched.put(key, one);
        }
        one.clock = clock;
        boolean wasReporting = one.series.isReporting();
        Refusal refusal = one.series.accept(sample, one.listener);
        if (!wasReporting && (one.series.isReporting() || one.series.openIncidentCount() > 0)) {
            strays.remove(key);
        }
        one.everWatching |= one.series.verdict() != Verdict.LEARNING;
        clock.micros = Math.max(clock.micros, sample.timeMicros());
        if (monitor.silentAfterMicros() > 0
                && clock.micros - monitor.silentAfterMicros() / 4 > clock.sweptMicros
                && isLive()) {
            clock.sweptMicros = clock.micros;
            watched.values().forEach(each -> each.series.tick(each.clock.micros, each.listener));
        }
        return refusal;
    }

    private boolean dropStray() {
        Iterator<String> oldest = strays.iterator();
        if (!oldest.hasNext()) {
            return false;
        }
        watched.remove(oldest.next());
        oldest.remove();
        Objects.requireNonNull(reading).passedOver("keys that were seen once or twice, to stay within --max-keys", 1);
        return true;
    }

    /** A file may be sorted by key, so its clock counts only at its end; a live stream has no end to wait for. */
    private boolean isLive() {
        return reading != null && reading.isPiped();
    }

    @Override
    public void finish() {
        for (Watched one : watched.values()) {
            one.series.flush(one.listener);
            one.everWatching |= one.series.verdict() != Verdict.LEARNING;
            one.series.tick(one.clock.micros, one.listener);
        }
    }

    /** The keys that never left their warm-up, and so were never watched. */
    public List<String> neverWatched() {
        return watched.entrySet().stream()
                .filter(entry -> !entry.getValue().everWatching)
                .map(Map.Entry::getKey)
                .toList();
    }

    /** How many incidents were open at the end. */
    public int stillOpen() {
        return watched.values().stream()
                .mapToInt(one -> one.series.openIncidentCount())
                .sum();
    }
}
