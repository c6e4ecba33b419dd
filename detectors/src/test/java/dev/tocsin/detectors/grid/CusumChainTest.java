package dev.tocsin.detectors.grid;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.tocsin.detectors.grid.calibration.CusumChain;
import dev.tocsin.detectors.grid.meter.MeterCusum;
import dev.tocsin.detectors.grid.rao.RaoCusum;
import java.util.IntSummaryStatistics;
import java.util.Optional;
import java.util.function.DoubleBinaryOperator;
import org.apache.commons.math3.distribution.GammaDistribution;
import org.apache.commons.math3.random.Well512a;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CusumChainTest {
    private static CusumChain chain(int degrees, double noncentrality, double threshold) {
        return new CusumChain(
                RaoCusum.increments(degrees, RaoCusum.drift(Optional.empty(), degrees), noncentrality), threshold);
    }

    /** The values are from a separate implementation, for the flow meters of case4gs, case57, case118 and case2383wp. */
    @ParameterizedTest
    @CsvSource({"1, 12.34, 17.2", "24, 40.88, 12.0", "69, 65.35, 11.4", "514, 168.39, 10.8"})
    void givesTheReferenceThresholdsAndDelays(int degrees, double threshold, double delay) {
        double found = RaoCusum.threshold(degrees, RaoCusum.drift(Optional.empty(), degrees), 1000);
        assertThat(found).isCloseTo(threshold, withinPercentage(0.1));
        assertThat(chain(degrees, Math.sqrt(2.0 * degrees), found).runLength()).isCloseTo(delay, withinPercentage(0.5));
    }

    @ParameterizedTest
    @ValueSource(ints = {24, 69, 514})
    void agreesWithSimulationOnTheRateTheDelayAndTheShareMissed(int degrees) {
        double drift = RaoCusum.drift(Optional.empty(), degrees);
        double threshold = RaoCusum.threshold(degrees, drift, 100);
        double noncentrality = Math.sqrt(2.0 * degrees);
        Well512a random = new Well512a(degrees);

        GammaDistribution rest = new GammaDistribution(random, (degrees - 1) / 2.0, 2);
        DoubleBinaryOperator next =
                (sum, shift) -> Math.max(0, sum + rest.sample() + Math.pow(random.nextGaussian() + shift, 2) - drift);
        int samples = 1_000_000;
        int alarms = 0;
        IntSummaryStatistics delays = new IntSummaryStatistics();
        int missed = 0;
        double sum = 0;
        for (int n = 0; n < samples; n++) {
            sum = next.applyAsDouble(sum, 0);
            if (sum >= threshold) {
                alarms++;
                sum = 0;
            }
            if (n % 40 == 0) {
                int delay = 0;
                for (double attacked = sum; attacked < threshold; delay++) {
                    attacked = next.applyAsDouble(attacked, Math.sqrt(noncentrality));
                }
                delays.accept(delay);
                missed += delay > 5 ? 1 : 0;
            }
        }
        CusumChain normal = chain(degrees, 0, threshold);
        CusumChain attacked = chain(degrees, noncentrality, threshold);
        assertThat((double) samples / alarms).isCloseTo(normal.runLength(), withinPercentage(3));
        assertThat(delays.getAverage()).isCloseTo(attacked.delayAfter(normal), withinPercentage(3));
        assertThat((double) missed / (double) delays.getCount())
                .isCloseTo(attacked.missedAfter(normal, 5), withinPercentage(3));
    }

    /** Far out, a normal CUSUM's run length grows by e for each unit of log likelihood ratio. */
    @Test
    void keepsItsDigitsForRunLengthsTooLongToSimulate() {
        assertThat(MeterCusum.threshold(1, 1e20) - MeterCusum.threshold(1, 1e19))
                .isCloseTo(Math.log(10), withinPercentage(2));
    }
}
