package dev.tocsin.detectors.water.learned.fit;

import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.water.Gauge;
import dev.tocsin.detectors.water.PeriodResampler;
import dev.tocsin.detectors.water.learned.RoundingTracker;
import java.math.BigDecimal;
import java.math.MathContext;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** A {@link TrainingRows} made ready for fitting: its period, the channels worth modelling, and their readings. */
@Internal
public final class TrainingSet {
    /** No sensor is trusted beyond this share of its span, nor of its reading, however exact the history looks. */
    private static final double SPAN_ACCURACY = 0.002;

    private static final double READING_ACCURACY = 0.001;
    /** The second limit stops at this share of a channel's deviation, which spares heads above sea level. */
    private static final double MOST_OF_DEVIATION = 0.05;
    /** With this many distinct values, the smallest gap between them is taken as the sensor's step. */
    private static final int MANY_VALUES = 20;
    /** A reading is wild if it is this many times larger than nearly all other values of its channel. */
    private static final double WILD = 10;

    public final Duration period;
    public final List<Gauge> gauges = new ArrayList<>();
    /** Each channel's noise floor, as a standard deviation. */
    final double[] noise;
    /** The channels that can be on or off: switches first, then flows that often stop. */
    final int[] switches;

    public final long[] times;
    public final double[][] readings;
    /** Whether each row is one period after the one before. */
    public final boolean[] follows;

    final List<String> notes;

    public TrainingSet(TrainingRows history) {
        notes = history.notes();
        List<String> names = history.names();
        List<TrainingRows.Row> rows = withoutWildReadings(history.rows(), names);
        if (rows.size() < TrainingRows.FEWEST_ROWS) {
            throw new InputException("the history has " + Text.count(rows.size(), "row") + ", but a fit needs at least "
                    + TrainingRows.FEWEST_ROWS + "; export a longer stretch");
        }
        times = rows.stream().mapToLong(row -> row.timeMicros).toArray();
        follows = new boolean[times.length];
        period = findPeriod(rows);
        List<Integer> kept = keptColumns(rows, names);
        readings = rows.stream()
                .map(row -> kept.stream().mapToDouble(row::reading).toArray())
                .toArray(double[][]::new);
        noise = new double[kept.size()];
        List<Integer> stopping = new ArrayList<>();
        for (int i = 0; i < noise.length; i++) {
            double[] sorted = present(rows, kept.get(i)).sorted().toArray();
            Gauge gauge = gauge(names.get(kept.get(i)), sorted);
            gauges.add(gauge);
            noise[i] = noiseFloor(gauge, sorted);
            if (!gauge.isConstant()
                    && (gauge.discrete()
                            || Arrays.stream(sorted).filter(x -> x == 0).count() > sorted.length / 50)) {
                stopping.add(i);
            }
        }
        stopping.sort(Comparator.comparing(i -> !gauges.get(i).discrete()));
        switches = stopping.stream().mapToInt(Integer::intValue).toArray();
    }

    /**
     * Blanks codes such as -9999, one of which would outweigh a year of readings. Each value counts once, so a code is
     * caught however long its sensor was out.
     */
    private List<TrainingRows.Row> withoutWildReadings(List<TrainingRows.Row> rows, List<String> names) {
        double[] limits = new double[names.size()];
        for (int column = 0; column < limits.length; column++) {
            double[] all = present(rows, column).map(Math::abs).sorted().toArray();
            double[] sizes = IntStream.range(0, all.length)
                    .filter(i -> all[i] > (i == 0 ? 0 : all[i - 1]))
                    .mapToDouble(i -> all[i])
                    .toArray();
            double limit =
                    sizes.length < 2 ? Double.POSITIVE_INFINITY : WILD * sizes[sizes.length - 2 - sizes.length / 100];
            double[] wild = present(rows, column)
                    .filter(value -> Math.abs(value) > limit)
                    .toArray();
            if (wild.length > 0) {
                notes.add("Left out " + Text.count(wild.length, "wild reading") + " of " + Text.quote(names.get(column))
                        + ", such as " + Text.number(wild[0])
                        + "; if the channel is kept, one like that will raise an alarm.");
            }
            limits[column] = limit;
        }
        return rows.stream().map(row -> row.within(limits)).toList();
    }

    private Duration findPeriod(List<TrainingRows.Row> rows) {
        int[] later = IntStream.range(1, times.length)
                .filter(i -> rows.get(i).key.equals(rows.get(i - 1).key))
                .toArray();
        long[] steps = Arrays.stream(later)
                .mapToLong(i -> times[i] - times[i - 1])
                .sorted()
                .toArray();
        long median = steps.length == 0 ? 0 : steps[steps.length / 2];
        int regular = 0;
        for (int i : later) {
            follows[i] = PeriodResampler.isOnePeriod(times[i] - times[i - 1], median);
            regular += follows[i] ? 1 : 0;
        }
        if (regular < times.length / 2) {
            throw new InputException(
                    "most rows of the history are not evenly spaced in time; export it at a fixed interval");
        }
        return Duration.of(median, ChronoUnit.MICROS);
    }

    /** Leaves out totals that only grow, then the emptiest channels until a quarter of the rows can be learned from. */
    private List<Integer> keptColumns(List<TrainingRows.Row> rows, List<String> names) {
        List<Integer> kept = new ArrayList<>();
        long[] counts = new long[names.size()];
        for (int column = 0; column < counts.length; column++) {
            double[] values = present(rows, column).toArray();
            counts[column] = values.length;
            if (isTotal(values)) {
                notes.add("Left out " + Text.quote(names.get(column)) + ", which only grows; export its rate instead.");
            } else {
                kept.add(column);
            }
        }
        while (!kept.isEmpty() && completePairs(rows, kept) < Math.max(rows.size() / 4, TrainingRows.FEWEST_ROWS / 2)) {
            Integer emptiest = Collections.min(kept, Comparator.comparingLong(column -> counts[column]));
            kept.remove(emptiest);
            notes.add("Left out " + Text.quote(names.get(emptiest)) + ", which has a reading in only "
                    + Text.count(counts[emptiest], "row") + " of " + Text.number(rows.size()) + ".");
        }
        if (kept.isEmpty()) {
            throw new InputException("no channel of the history can be used: each is mostly empty or only grows;"
                    + " export levels, flows and pressures at a fixed interval");
        }
        return kept;
    }

    private static boolean isTotal(double[] values) {
        return IntStream.range(1, values.length).allMatch(i -> values[i] >= values[i - 1])
                && IntStream.range(1, values.length)
                                .filter(i -> values[i] > values[i - 1])
                                .count()
                        >= MANY_VALUES;
    }

    private int completePairs(List<TrainingRows.Row> rows, List<Integer> columns) {
        int pairs = 0;
        boolean before = false;
        for (int i = 0; i < rows.size(); i++) {
            TrainingRows.Row row = rows.get(i);
            boolean complete = columns.stream().noneMatch(column -> Double.isNaN(row.reading(column)));
            pairs += complete && before && follows[i] ? 1 : 0;
            before = complete;
        }
        return pairs;
    }

    private static DoubleStream present(List<TrainingRows.Row> rows, int column) {
        return rows.stream().mapToDouble(row -> row.reading(column) + 0.0).filter(value -> !Double.isNaN(value));
    }

    private static Gauge gauge(String name, double[] sorted) {
        int distinct = 1;
        int decimals = RoundingTracker.decimals(sorted[0]);
        double gap = Double.POSITIVE_INFINITY;
        for (int i = 1; i < sorted.length; i++) {
            if (sorted[i] > sorted[i - 1]) {
                distinct++;
                decimals = Math.max(decimals, RoundingTracker.decimals(sorted[i]));
                gap = Math.min(gap, sorted[i] - sorted[i - 1]);
            }
        }
        boolean discrete = distinct <= 2 && decimals == 0;
        double resolution =
                discrete ? 0 : distinct >= MANY_VALUES ? gap : Math.min(gap, RoundingTracker.step(decimals));
        double mean = Arrays.stream(sorted).average().orElseThrow();
        return new Gauge(name, tidy(mean), sorted[0], sorted[sorted.length - 1], tidy(resolution), discrete);
    }

    private static double noiseFloor(Gauge gauge, double[] sorted) {
        double largest = Math.max(Math.abs(gauge.low()), Math.abs(gauge.high()));
        if (gauge.isConstant()) {
            return READING_ACCURACY * (largest > 1e-9 ? largest : 1);
        }
        int trimmed = sorted.length / 1000;
        double span = sorted[sorted.length - 1 - trimmed] - sorted[trimmed];
        double variance = Arrays.stream(sorted)
                .map(value -> (value - gauge.mean()) * (value - gauge.mean()))
                .average()
                .orElseThrow();
        double ofSpan = SPAN_ACCURACY * (span > 0 ? span : gauge.high() - gauge.low());
        double ofReading = Math.min(READING_ACCURACY * largest, MOST_OF_DEVIATION * Math.sqrt(variance));
        return Math.max(Math.max(gauge.resolution() / Math.sqrt(12), 1e-30), Math.max(ofSpan, ofReading));
    }

    /** Rounds to the digits that a model file shows, so that the model tested is the model written. */
    static double tidy(double value) {
        return new BigDecimal(value, MathContext.DECIMAL32).doubleValue();
    }

    /** The rows that, with the row before, have every reading. */
    public IntStream completeRows() {
        return IntStream.range(1, times.length).filter(i -> follows[i] && isComplete(i) && isComplete(i - 1));
    }

    private boolean isComplete(int row) {
        return Arrays.stream(readings[row]).noneMatch(Double::isNaN);
    }
}
