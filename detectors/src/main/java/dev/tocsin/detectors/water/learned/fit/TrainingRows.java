package dev.tocsin.detectors.water.learned.fit;

import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.water.SensorReader;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;

/** The rows that a fit learns from, in the order given, with a column for every channel that any of them had. */
@Internal
public final class TrainingRows {
    /** Two weeks of hourly readings. */
    static final int FEWEST_ROWS = 336;

    private static final int MOST_CHANNELS = 400;
    private static final long MOST_READINGS = 10_000_000;

    /** One sample. A reading that is missing is NaN, or lies beyond the array. */
    static final class Row {
        final String key;
        final long timeMicros;
        private final double[] readings;

        private Row(String key, long timeMicros, double[] readings) {
            this.key = key;
            this.timeMicros = timeMicros;
            this.readings = readings;
        }

        double reading(int column) {
            return column < readings.length ? readings[column] : Double.NaN;
        }

        /** A copy in which every reading that is larger than its column's limit is missing. */
        Row within(double[] limits) {
            double[] kept = new double[readings.length];
            Arrays.setAll(kept, i -> Math.abs(readings[i]) > limits[i] ? Double.NaN : readings[i]);
            return new Row(key, timeMicros, kept);
        }
    }

    private final Map<String, Integer> columns = new LinkedHashMap<>();
    private final Map<String, Long> newest = new HashMap<>();
    private final ArrayDeque<Row> rows = new ArrayDeque<>();
    private long readings;
    private long forgotten;
    private long late;

    public void add(String key, Sample sample) {
        Long last = newest.get(key);
        if (last != null && sample.timeMicros() <= last) {
            late++;
            return;
        }
        newest.put(key, sample.timeMicros());
        List<String> names = sample.channels().names();
        names.forEach(name -> columns.putIfAbsent(name, columns.size()));
        if (columns.size() > MOST_CHANNELS) {
            throw new InputException("the history has more than " + MOST_CHANNELS
                    + " channels; fit one model for each pressure zone or station, and ignore the other columns");
        }
        double[] values = new double[columns.size()];
        Arrays.fill(values, Double.NaN);
        for (int i = 0; i < names.size(); i++) {
            values[Objects.requireNonNull(columns.get(names.get(i)))] = SensorReader.bounded(sample.value(i));
        }
        rows.add(new Row(key, sample.timeMicros(), values));
        readings += values.length;
        while (readings > MOST_READINGS) {
            readings -= rows.remove().readings.length;
            forgotten++;
        }
    }

    List<String> names() {
        return List.copyOf(columns.keySet());
    }

    /** The rows, one key after another. */
    List<Row> rows() {
        return rows.stream()
                .collect(Collectors.groupingBy((Row row) -> row.key, LinkedHashMap::new, Collectors.toList()))
                .values()
                .stream()
                .flatMap(List::stream)
                .toList();
    }

    List<String> notes() {
        List<String> notes = new ArrayList<>();
        if (newest.size() > 1) {
            notes.add("The " + newest.size() + " keys or files are taken as stretches of one plant's history.");
        }
        if (late > 0) {
            notes.add("Left out " + Text.count(late, "row") + " with a repeated or earlier time.");
        }
        if (forgotten > 0) {
            notes.add("Left out the first " + Text.count(forgotten, "row") + ", because a fit takes at most "
                    + Text.count(MOST_READINGS, "reading") + "; export at a longer interval to cover more time.");
        }
        return notes;
    }
}
