package dev.tocsin.detectors.water;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.tocsin.detectors.Calibration;
import dev.tocsin.detectors.Detector;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.Verdict;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The example of section 5.2 of Do, Fillatre and Nikiforov, with L = 8 and m = 24. The reference values were recomputed
 * independently from 2 to 4 million plain runs.
 */
@Tag("slow")
class PaperTableTest {
    private static final int LENGTH = Reservoir.LENGTH;
    private static final int WITHIN = 24;
    private static final double SIGMA = Math.sqrt(32.76);

    record Line(String threshold, double falseAlarm, double miss, double bound) {}

    static List<Line> table() {
        return List.of(
                new Line("15", 0.0719, 0.0006, 0.00096),
                new Line("17.88", 0.0166, 0.0034, 0.00466),
                new Line("20", 0.0047, 0.0103, 0.0129),
                new Line("22", 0.00126, 0.0254, 0.0301));
    }

    @ParameterizedTest
    @MethodSource("table")
    void theNumericalMethodGivesTheTable(Line line) {
        Calibration result = Water.calibrate("fma", Reservoir.PLANT, "threshold", line.threshold());
        assertThat(result.figure("threshold")).isEqualTo(Double.parseDouble(line.threshold()));
        assertThat(result.figure("falseAlarmProbability")).isCloseTo(line.falseAlarm(), withinPercentage(5));
        assertThat(result.figure("missProbability")).isCloseTo(line.miss(), withinPercentage(5));
        assertThat(result.figure("missBound")).isCloseTo(line.bound(), withinPercentage(1));
    }

    @ParameterizedTest
    @CsvSource({"0.01, 18.76", "0.001, 22.3"})
    void alphaGivesTheThreshold(String alpha, double threshold) {
        assertThat(Water.calibrate("fma", Reservoir.PLANT, "alpha", alpha, "within", "24")
                        .figure("threshold"))
                .isCloseTo(threshold, within(0.1));
    }

    /** Rare events are drawn more often by shifting the noise, and weighted back. The detector is a black box. */
    @ParameterizedTest
    @MethodSource("table")
    void simulationThroughTheDetectorGivesTheTable(Line line) {
        Runs runs = new Runs(Water.detector("fma", Reservoir.PLANT, "threshold", line.threshold()));
        double limit = Double.parseDouble(line.threshold()) / SIGMA;
        double falseAlarm = runs.falseAlarm(40_000, limit);
        double miss = runs.miss(60_000, limit - SIGMA);
        assertThat(falseAlarm).isCloseTo(line.falseAlarm(), withinPercentage(5));
        assertThat(miss).isCloseTo(line.miss(), withinPercentage(5));
    }

    @ParameterizedTest
    @ValueSource(strings = {"fma", "wl-cusum", "vtwl-cusum"})
    void plainSimulationAgreesWithTheNumericalMethod(String name) {
        Runs runs = new Runs(Water.detector(name, Reservoir.PLANT, "alpha", "0.15"));
        assertThat(runs.falseAlarm(80_000, 0)).isCloseTo(0.15, withinPercentage(5));

        String[] strict = {"alpha", "1e-5"};
        runs = new Runs(Water.detector(name, Reservoir.PLANT, strict));
        assertThat(runs.miss(30_000, 0))
                .isCloseTo(
                        Water.calibrate(name, Reservoir.PLANT, strict).figure("missProbability"), withinPercentage(5));
    }

    @Test
    void fmaMissesLessThanWlCusumAtEqualFalseAlarmProbability() {
        String alpha = "0.01";
        Calibration fma = Water.calibrate("fma", Reservoir.PLANT, "alpha", alpha);
        Calibration cusum = Water.calibrate("wl-cusum", Reservoir.PLANT, "alpha", alpha);
        assertThat(fma.figure("falseAlarmProbability"))
                .isCloseTo(cusum.figure("falseAlarmProbability"), withinPercentage(1));
        assertThat(fma.figure("missProbability")).isLessThan(0.9 * cusum.figure("missProbability"));
        assertThat(new Runs(Water.detector("fma", Reservoir.PLANT, "alpha", alpha)).miss(20_000, -1.5))
                .isLessThan(
                        0.9 * new Runs(Water.detector("wl-cusum", Reservoir.PLANT, "alpha", alpha)).miss(20_000, -1.5));
    }

    /** Independent runs of one detector, with a gap before each. */
    private static final class Runs {
        private final Detector detector;
        private final Reservoir reservoir = new Reservoir(1, 100);
        private final SplittableRandom random = new SplittableRandom(2);
        /** The theft's trace on the two sensors less its mean, of length 1. */
        private final double[] direction = new double[2 * LENGTH];

        Runs(Detector detector) {
            this.detector = detector;
            Arrays.setAll(direction, i -> ((i % 2 == 0 ? -0.3 * i : 0) + 1.05) / SIGMA);
        }

        /** One of the windows tested, taken at random, has its noise shifted by so many standard deviations. */
        double falseAlarm(int runs, double shift) {
            double sum = 0;
            for (int run = 0; run < runs; run++) {
                double[] noise = noise(LENGTH - 1 + WITHIN, random.nextInt(WITHIN), shift);
                if (firstAlarm(noise, Integer.MAX_VALUE) >= 0) {
                    sum += WITHIN
                            / IntStream.range(0, WITHIN)
                                    .mapToDouble(start -> ratio(noise, start, shift))
                                    .sum();
                }
            }
            return sum / runs;
        }

        /** The theft starts after one full window; runs that alarm before it do not count. */
        double miss(int runs, double shift) {
            double missed = 0;
            int counted = 0;
            for (int run = 0; run < runs; run++) {
                double[] noise = noise(2 * LENGTH, LENGTH, shift);
                int alarm = firstAlarm(noise, LENGTH);
                counted += alarm < 0 || alarm >= LENGTH ? 1 : 0;
                missed += alarm < 0 ? 1 / ratio(noise, LENGTH, shift) : 0;
            }
            return missed / counted;
        }

        private double[] noise(int samples, int start, double shift) {
            double[] noise = new double[2 * samples];
            Arrays.setAll(noise, i -> random.nextGaussian());
            for (int i = 0; i < direction.length; i++) {
                noise[2 * start + i] += shift * direction[i];
            }
            return noise;
        }

        /** How much likelier the shift made this noise. */
        private double ratio(double[] noise, int start, double shift) {
            return Math.exp(shift * Matrix.dot(direction, 0, noise, 2 * start, direction.length) - shift * shift / 2);
        }

        private int firstAlarm(double[] noise, int theftAt) {
            reservoir.skip(1, 0);
            for (int t = 0; t < noise.length / 2; t++) {
                boolean stolen = t >= theftAt;
                Sample sample = reservoir.next(
                        stolen ? 0.6 : 0, stolen ? 0.6 * (t - theftAt) : 0, noise[2 * t], noise[2 * t + 1]);
                if (detector.observe(sample) == Verdict.ALARM) {
                    return t;
                }
            }
            return -1;
        }
    }
}
