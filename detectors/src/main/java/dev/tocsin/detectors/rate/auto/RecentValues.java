package dev.tocsin.detectors.rate.auto;

import dev.tocsin.detectors.baseline.Spread;
import dev.tocsin.detectors.state.Fields;
import dev.tocsin.detectors.state.PagedFloats;
import dev.tocsin.detectors.state.Pages;
import java.util.Arrays;

/** The latest values of a warm-up or an incident, from which a baseline can be started. */
final class RecentValues {
    /** One page of floats. It gives the noise to about a tenth. */
    static final int LENGTH = 64;

    /** Three quarters of Gaussian values are within 1.15 standard deviations, so this many such spans make four. */
    private static final double REACH = 3.5;
    /** A {@link Spread} counts 9/5 values for each that it rests on. */
    private static final double WEIGHT = 1.8;

    private final PagedFloats ring;
    private int count;

    /** Robust estimates from a window; {@code weight} is what a {@link Spread} that starts from them should count. */
    record Summary(double centre, double spread, double step, double repeats, double zeros, int weight) {}

    RecentValues(Pages pages) {
        ring = pages.floats(LENGTH);
    }

    void clear() {
        count = 0;
    }

    void add(double value) {
        ring.set(count % LENGTH, value);
        count = count + 1 < 2 * LENGTH ? count + 1 : LENGTH;
    }

    int size() {
        return Math.min(count, LENGTH);
    }

    /** The value at this position, from 0 for the oldest. */
    double get(int position) {
        return ring.get((count - size() + position) % LENGTH);
    }

    /** The mean, spread and lag-one correlation of the values, once outliers are pulled in. There must be a value. */
    Summary summary() {
        int size = size();
        double[] values = new double[size];
        Arrays.setAll(values, this::get);
        Arrays.sort(values);
        double median = values[size / 2];
        Arrays.setAll(values, i -> Math.abs(get(i) - median));
        Arrays.sort(values);
        // A series that mostly repeats one value has no quartile to go by, and loses only its two furthest values.
        double quartile = values[size * 3 / 4];
        double reach = quartile > 0 ? REACH * quartile : values[size - 1 - 2 * size / LENGTH];
        Arrays.setAll(values, i -> Math.max(-reach, Math.min(reach, get(i) - median)));

        double mean = Arrays.stream(values).sum() / size;
        double squares = 0;
        double steps = 0;
        double zeros = 0;
        double repeats = 0;
        for (int i = 0; i < size; i++) {
            squares += (values[i] - mean) * (values[i] - mean);
            zeros += get(i) == 0 ? 1 : 0;
            if (i > 0) {
                steps += Math.pow(values[i] - values[i - 1], 2) / 2;
                repeats += get(i) == get(i - 1) ? 1 : 0;
            }
        }
        return new Summary(
                median + mean,
                Math.sqrt(squares / Math.max(1, size - 1)),
                Math.sqrt(steps / Math.max(1, size - 1)),
                repeats / size,
                zeros / size,
                (int) (WEIGHT * size));
    }

    void transfer(Fields fields) {
        count = fields.of(count);
    }
}
