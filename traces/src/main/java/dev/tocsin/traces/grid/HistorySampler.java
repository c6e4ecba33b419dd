package dev.tocsin.traces.grid;

import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.grid.residual.ResidualSource;
import dev.tocsin.traces.MeasurementSink;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A history of any length in bounded memory: evenly spaced runs of consecutive samples, which keep its autocorrelation. */
final class HistorySampler implements MeasurementSink {
    private static final int RUN = 64;
    private static final int MOST_SAMPLES = 32_768;
    private static final int MOST_VALUES = 8_000_000;

    private final Map<String, Integer> positions = new LinkedHashMap<>();
    private final Map<String, Run> open = new HashMap<>();
    private final List<Run> kept = new ArrayList<>();
    private long runs;
    private long stride = 1;
    private long seen;

    private static final class Run {
        final long number;
        final List<double[]> rows = new ArrayList<>();
        int samples;

        Run(long number) {
            this.number = number;
        }
    }

    @Override
    public void accept(String key, Sample sample) {
        Run run = open.get(key);
        if (run == null || run.samples == RUN) {
            run = new Run(runs++);
            open.put(key, run);
            keep(run);
        }
        run.samples++;
        seen++;
        if (run.number % stride == 0) {
            run.rows.add(row(sample));
        }
    }

    private void keep(Run run) {
        kept.add(run);
        kept.removeIf(other -> other.number % stride != 0);
        if (kept.size() * RUN > Math.min(MOST_SAMPLES, MOST_VALUES / Math.max(1, positions.size()))) {
            stride *= 2;
            kept.removeIf(other -> other.number % stride != 0);
        }
    }

    private double[] row(Sample sample) {
        List<String> names = sample.channels().names();
        int[] places = names.stream()
                .mapToInt(name -> positions.computeIfAbsent(name, added -> positions.size()))
                .toArray();
        if (positions.size() > ResidualSource.MOST_METERS) {
            throw new InputException(
                    "the history has more than the limit of " + Text.count(ResidualSource.MOST_METERS, "meter"));
        }
        double[] row = widened(new double[0]);
        for (int i = 0; i < places.length; i++) {
            row[places[i]] = sample.value(i);
        }
        return row;
    }

    private double[] widened(double[] row) {
        double[] wide = Arrays.copyOf(row, positions.size());
        Arrays.fill(wide, row.length, wide.length, Double.NaN);
        return wide;
    }

    List<String> names() {
        return List.copyOf(positions.keySet());
    }

    /** A value or NaN for every name. */
    List<double[]> rows() {
        return kept.stream()
                .flatMap(run -> run.rows.stream())
                .map(row -> row.length == positions.size() ? row : widened(row))
                .toList();
    }

    long seen() {
        return seen;
    }

    int keys() {
        return open.size();
    }
}
