package dev.tocsin.detectors.series.flow;

import dev.tocsin.detectors.state.Fields;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The few values that carry most of a stream's weight, by the Space-Saving method of Metwally, Agrawal and El Abbadi. A
 * value with over an eighth of the weight is always among them, and the weight that is reported is never too high.
 */
final class HeavyHitters {
    private static final int SLOTS = 8;

    private final long[] values = new long[SLOTS];

    /** What each value has had since it took its slot, and the weight of those that held the slot before. */
    private final double[] own = new double[SLOTS];

    private final double[] inherited = new double[SLOTS];
    private int used;

    record Hitter(long value, double weight) {}

    void add(long value, double weight) {
        int lightest = 0;
        for (int i = 0; i < used; i++) {
            if (values[i] == value) {
                own[i] += weight;
                return;
            }
            lightest = own[i] + inherited[i] < own[lightest] + inherited[lightest] ? i : lightest;
        }
        int slot = used < SLOTS ? used++ : lightest;
        values[slot] = value;
        inherited[slot] += own[slot];
        own[slot] = weight;
    }

    void fade(double factor) {
        for (int i = 0; i < used; i++) {
            own[i] *= factor;
            inherited[i] *= factor;
        }
    }

    boolean isEmpty() {
        return used == 0;
    }

    /** Up to so many values of at least this weight, heaviest first. */
    List<Hitter> top(int most, double leastWeight) {
        return IntStream.range(0, used)
                .filter(i -> own[i] >= leastWeight)
                .mapToObj(i -> new Hitter(values[i], own[i]))
                .sorted(Comparator.comparingDouble(Hitter::weight).reversed())
                .limit(most)
                .toList();
    }

    void transfer(Fields fields) {
        used = fields.of((byte) used);
        for (int i = 0; i < used; i++) {
            values[i] = fields.of(values[i]);
            own[i] = fields.of(own[i]);
            inherited[i] = fields.of(inherited[i]);
        }
    }
}
