package dev.tocsin.traces.table.sort;

import dev.tocsin.detectors.Channels;
import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Sample;
import dev.tocsin.traces.MeasurementSink;
import dev.tocsin.traces.ReadLog;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;

/** Gathers the rows of a long table, which arrive in time order, into one sample for each key and time. */
@Internal
public final class LongTablePivot implements ExternalSorter.Receiver {
    private final KeyDictionary keys;
    private final Channels channels;
    private final long intervalMicros;
    private final MeasurementSink sink;
    private final Sample sample = new Sample();
    private final Map<Integer, double[]> gathering = new LinkedHashMap<>();
    private long time;
    private long samples;
    private long filled;
    private long repeated;

    /** Each time is moved to the nearest multiple of {@code intervalMicros}. */
    public LongTablePivot(KeyDictionary keys, Channels channels, long intervalMicros, MeasurementSink sink) {
        this.keys = keys;
        this.channels = channels;
        this.intervalMicros = intervalMicros;
        this.sink = sink;
    }

    /** The one number under which a key and a tag pass through the sorter. */
    public static long series(int key, int tag) {
        return (long) key << Integer.SIZE | tag;
    }

    @Override
    public void accept(long exactTime, long series, double[] value) {
        long slot = Math.floorDiv(exactTime + intervalMicros / 2, intervalMicros) * intervalMicros;
        if (slot != time) {
            flush();
            time = slot;
        }
        double[] values = gathering.computeIfAbsent((int) (series >> Integer.SIZE), key -> {
            double[] missing = new double[channels.size()];
            Arrays.fill(missing, Double.NaN);
            return missing;
        });
        if (Double.isNaN(values[(int) series])) {
            values[(int) series] = value[0];
            filled++;
        } else {
            repeated++;
        }
    }

    public void finish(String name, ReadLog log) {
        flush();
        if (repeated > 0) {
            log.passedOver("further readings of one tag at one time", repeated);
        }
        if (2 * filled <= samples * channels.size() && intervalMicros == 1 && channels.size() > 1) {
            log.note(name + ": the tags seldom share a time, so most channels of each sample are missing;"
                    + " give --interval to gather nearby readings");
        }
    }

    private void flush() {
        samples += gathering.size();
        gathering.forEach((key, values) -> sink.accept(keys.name(key), sample.set(time, channels, values)));
        gathering.clear();
    }
}
