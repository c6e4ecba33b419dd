package dev.tocsin.detectors.water;

import dev.tocsin.detectors.Budget;
import dev.tocsin.detectors.Channels;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Sample;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A small plant with noisy sensors, sampled hourly. A pump keeps a tank between two levels against a daily demand. It
 * has a spare pump that never runs, a set point that never moves, and one pressure that is recorded in two units.
 */
final class Town {
    static final long HOUR_MICROS = 3600 * Micros.SECOND;
    static final Channels CHANNELS = Channels.of(List.of(
            "level", "pump", "flow", "demand", "pressure", "pressure_kpa", "suction", "spare", "set_point", "ph"));

    private final SplittableRandom random;
    private long hour;
    private double level = 3;
    private boolean pumping;

    Town(long seed) {
        this.random = new SplittableRandom(seed);
    }

    List<Sample> run(int hours) {
        return Stream.generate(this::next).limit(hours).toList();
    }

    private Sample next() {
        pumping = pumping ? level < 4.5 : level < 1.5;
        double demand = 20 + 8 * StrictMath.sin(2 * Math.PI * hour / 24) + noise(2);
        double flow = pumping ? 43 - level : 0;
        double pressure = 50 + level + flow / 10 - demand * demand / 2000 + noise(0.05);
        double[] values = {
            level + noise(0.02),
            pumping ? 1 : 0,
            pumping ? flow + noise(0.2) : 0,
            demand + noise(0.2),
            pressure,
            9.81 * pressure,
            30 - flow * flow / 400 + noise(0.05),
            0,
            4.5,
            7 + noise(0.1)
        };
        level += (flow - demand) / 50;
        return new Sample().set(hour++ * HOUR_MICROS, CHANNELS, values);
    }

    private double noise(double deviation) {
        return deviation * random.nextGaussian();
    }

    static RelationFit.Result fit(List<Sample> history) {
        RelationFit fit = new RelationFit();
        history.forEach(sample -> fit.add("town", sample));
        return fit.fit(ZoneId.of("UTC"), Budget.DEFAULT);
    }

    /** A copy in which one channel is changed from one row up to another. */
    static List<Sample> change(List<Sample> trace, String channel, int from, int to, DoubleUnaryOperator change) {
        List<Sample> changed = new ArrayList<>(trace);
        for (int row = from; row < to; row++) {
            Sample sample = trace.get(row);
            double[] values = values(sample);
            int position = sample.channels().indexOf(channel);
            values[position] = change.applyAsDouble(values[position]);
            changed.set(row, new Sample().set(sample.timeMicros(), sample.channels(), values));
        }
        return changed;
    }

    /** A copy in which one channel gains so much with every row from one up to another, and then stays there. */
    static List<Sample> ramp(List<Sample> trace, String channel, int from, int to, double perRow) {
        int[] rows = {0};
        return change(trace, channel, from, trace.size(), value -> value + perRow * Math.min(++rows[0], to - from));
    }

    /** A copy in which one channel wanders as a real probe does: slowly, and several times as far as its noise. */
    static List<Sample> wandering(List<Sample> trace, String channel, double deviation, long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        double[] level = {0};
        return change(trace, channel, 0, trace.size(), value -> {
            level[0] = 0.998 * level[0] + Math.sqrt(1 - 0.998 * 0.998) * random.nextGaussian();
            return value + deviation * level[0];
        });
    }

    /** A copy with these columns. One that the trace lacks counts the hours. */
    static List<Sample> columns(List<Sample> trace, List<String> names) {
        Channels channels = Channels.of(names);
        return trace.stream()
                .map(sample -> new Sample()
                        .set(
                                sample.timeMicros(),
                                channels,
                                names.stream()
                                        .mapToInt(sample.channels()::indexOf)
                                        .mapToDouble(at ->
                                                at < 0 ? (double) sample.timeMicros() / HOUR_MICROS : sample.value(at))
                                        .toArray()))
                .toList();
    }

    static List<Sample> rounded(List<Sample> trace, double scale) {
        return trace.stream()
                .map(sample -> new Sample()
                        .set(
                                sample.timeMicros(),
                                sample.channels(),
                                Arrays.stream(values(sample))
                                        .map(value -> Math.rint(value * scale) / scale)
                                        .toArray()))
                .toList();
    }

    private static double[] values(Sample sample) {
        return IntStream.range(0, sample.size()).mapToDouble(sample::value).toArray();
    }
}
