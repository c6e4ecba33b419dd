package dev.tocsin.detectors.water.physical;

import dev.tocsin.detectors.water.physical.MultivariateNormal.Estimate;
import java.util.Arrays;
import java.util.stream.IntStream;

/** When a test first raises a false alarm: computed chances for its first samples, and a steady hazard after them. */
final class FirstAlarmLaw {
    private final double[][] chances;

    /** Takes independent estimates, each of the chance that the first alarm comes at the first test, the second, ... */
    FirstAlarmLaw(double[][] chances) {
        this.chances = chances;
    }

    /** The probability of a false alarm within so many samples, equations (35) and (36). */
    Estimate within(int samples) {
        return Estimate.of(Arrays.stream(chances)
                .mapToDouble(chance -> {
                    int known = chance.length - 1;
                    double early = sum(chance, Math.min(samples, known));
                    double late = samples <= known ? 0 : -Math.expm1((samples - known) * Math.log1p(-hazard(chance)));
                    return early + (1 - early) * late;
                })
                .toArray());
    }

    /** The mean number of samples to a false alarm. */
    double meanSamples() {
        return Arrays.stream(chances)
                .mapToDouble(chance -> {
                    int known = chance.length - 1;
                    double early = IntStream.range(0, known)
                            .mapToDouble(count -> 1 - sum(chance, count))
                            .sum();
                    return early + (1 - sum(chance, known)) / Math.max(hazard(chance), 1e-300);
                })
                .average()
                .orElseThrow();
    }

    private static double hazard(double[] chance) {
        double survived = 1 - sum(chance, chance.length - 1);
        return survived > chance[chance.length - 1] ? chance[chance.length - 1] / survived : 1;
    }

    private static double sum(double[] chance, int count) {
        return Math.min(1, Arrays.stream(chance, 0, count).sum());
    }
}
