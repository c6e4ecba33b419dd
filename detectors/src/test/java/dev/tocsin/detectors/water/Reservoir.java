package dev.tocsin.detectors.water;

import dev.tocsin.detectors.Channels;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Sample;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** The example of section 5.2 of Do, Fillatre and Nikiforov: its model, and a run of it written out without matrices. */
final class Reservoir {
    static final int LENGTH = 8;
    static final long PERIOD_MICROS = 100 * Micros.SECOND;
    static final Channels CHANNELS = Channels.of(List.of("tank", "junction", "pump", "demand_1", "demand_2"));
    static final StateSpace SYSTEM = new StateSpace(
            Duration.ofSeconds(100),
            List.of("tank", "junction"),
            List.of("pump"),
            List.of("demand_1", "demand_2"),
            matrix("1"),
            matrix("0.5"),
            matrix("-0.5 -0.5"),
            matrix("1; 1"),
            matrix("0; 0"),
            matrix("0 0; -10 -10"),
            matrix("1 0; 0 1"));
    static final Attack THEFT = new Attack(
            "theft",
            matrix("0.5 0.5 0 0"),
            matrix("0 0 0 0; 0 0 0 1"),
            Matrix.of(IntStream.range(0, LENGTH)
                    .mapToObj(age -> new double[] {-0.2, -1, 0.6 * age, 0.6 * age})
                    .toArray(double[][]::new)));
    static final PhysicalPlant PLANT = plant(SYSTEM, THEFT);

    private final SplittableRandom random;
    private final Sample sample = new Sample();
    private final double[] values = new double[CHANNELS.size()];
    private double head;
    private long timeMicros;

    Reservoir(long seed, double head) {
        this.random = new SplittableRandom(seed);
        this.head = head;
    }

    /** Rows are separated by semicolons. */
    static Matrix matrix(String text) {
        return Matrix.of(Arrays.stream(text.split("; "))
                .map(row -> Arrays.stream(row.split(" "))
                        .mapToDouble(Double::parseDouble)
                        .toArray())
                .toArray(double[][]::new));
    }

    static PhysicalPlant plant(StateSpace system, Attack... attacks) {
        return new PhysicalPlant(
                system,
                List.of(attacks),
                Map.of("tank", "m"),
                new PhysicalPlant.Operation(List.of(), List.of(), List.of()));
    }

    /** The next sample with no attack. It is valid until the next call. */
    Sample next() {
        return next(0, 0, random.nextGaussian(), random.nextGaussian());
    }

    /** The next sample of a theft that began so many samples ago. */
    Sample nextStolen(int age) {
        return next(0.6, 0.6 * age, random.nextGaussian(), random.nextGaussian());
    }

    /** The next sample, while the head loses {@code drain} and the junction's sensor is raised by {@code cover}. */
    Sample next(double drain, double cover, double tankNoise, double junctionNoise) {
        double pump = 0.5 + random.nextDouble();
        double first = random.nextDouble();
        double second = random.nextDouble();
        values[0] = head + tankNoise;
        values[1] = head - 10 * (first + second) + cover + junctionNoise;
        values[2] = pump;
        values[3] = first;
        values[4] = second;
        head += 0.5 * (pump - first - second) - drain;
        timeMicros += PERIOD_MICROS;
        return sample.set(timeMicros, CHANNELS, values);
    }

    /** Lets samples pass unseen, while the head changes by so much. */
    void skip(int samples, double change) {
        timeMicros += samples * PERIOD_MICROS;
        head += change;
    }

    /** Copies of so many normal samples, a whole theft, and as many normal ones again. */
    List<Sample> withTheft(int normal) {
        return IntStream.range(-normal, LENGTH + normal)
                .mapToObj(age -> (age >= 0 && age < LENGTH ? nextStolen(age) : next()).copy())
                .toList();
    }
}
