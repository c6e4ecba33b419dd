package dev.tocsin.traces.grid;

import dev.tocsin.detectors.Micros;
import java.util.Arrays;
import org.apache.commons.math3.random.RandomGenerator;

/** The loads of one simulated grid. Each follows a daily cycle, and wanders around it by itself. */
final class MovingLoad {
    private static final double DAILY_SWING = 0.15;
    private static final double WANDER = 0.05;
    private static final double WANDER_SECONDS = 300;

    private final double mean;
    private final RandomGenerator random;
    private final double kept;
    private final double[] wander;

    /** So many loads, around this share of the case's, at samples so many seconds apart. */
    MovingLoad(int loads, double mean, double seconds, RandomGenerator random) {
        this.mean = mean;
        this.random = random;
        kept = StrictMath.exp(-seconds / WANDER_SECONDS);
        wander = new double[loads];
        Arrays.setAll(wander, i -> random.nextGaussian());
    }

    /** Each load as a share of its value in the case. */
    double[] next(long timeMicros) {
        double daily =
                1 - DAILY_SWING * StrictMath.cos(2 * Math.PI * (Micros.toSeconds(timeMicros) / 86_400 - 4 / 24.0));
        Arrays.setAll(wander, i -> kept * wander[i] + Math.sqrt(1 - kept * kept) * random.nextGaussian());
        return Arrays.stream(wander)
                .map(off -> mean * daily * (1 + WANDER * off))
                .toArray();
    }
}
