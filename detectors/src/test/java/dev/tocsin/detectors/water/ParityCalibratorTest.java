package dev.tocsin.detectors.water;

import static dev.tocsin.detectors.water.Reservoir.matrix;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.tocsin.detectors.Calibration;
import dev.tocsin.detectors.Detector;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.TradeOff;
import dev.tocsin.detectors.Verdict;
import dev.tocsin.detectors.water.physical.MultivariateNormal;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("slow")
class ParityCalibratorTest {
    private static final double SIGMA = Math.sqrt(32.76);

    private static Calibration fma(String... settings) {
        return Water.calibrate("fma", Reservoir.PLANT, settings);
    }

    @Test
    void aBudgetAndItsThresholdLeadToEachOther() {
        Calibration week = fma();
        assertThat(week.figure("arl")).isCloseTo(6048, withinPercentage(0.5));
        assertThat(fma("threshold", Double.toString(week.figure("threshold"))).figure("arl"))
                .isCloseTo(6048, withinPercentage(0.5));
        assertThat(fma("expected-keys", "10").figure("arl")).isCloseTo(60_480, withinPercentage(0.5));
    }

    /** Alarms so rare almost never come in pairs, so the chance of one is just under the sum of the windows' tails. */
    @Test
    void aTinyFalseAlarmProbabilityIsNotLostInRounding() {
        Calibration result = fma("alpha", "1e-30");
        double union = 24 * MultivariateNormal.cdf(-result.figure("threshold") / SIGMA);
        assertThat(result.figure("falseAlarmProbability"))
                .isCloseTo(1e-30, withinPercentage(1))
                .isBetween(0.98 * union, 1.0001 * union);
    }

    @Test
    void vtwlCusumWithOnlyItsLastThresholdIsFma() {
        Calibration vtwl =
                Water.calibrate("vtwl-cusum", Reservoir.PLANT, "thresholds", "inf,inf,inf,inf,inf,inf,inf,3.62");
        Calibration fma = fma("threshold", "20");
        for (String figure : List.of("falseAlarmProbability", "missProbability", "missBound")) {
            assertThat(vtwl.figure(figure)).as(figure).isCloseTo(fma.figure(figure), withinPercentage(1));
        }
    }

    @Test
    void theSensitivityAnalysisAgreesWithSimulation() {
        Calibration result = fma("threshold", "20", "true-duration", "6", "true-size", "0.9", "true-noise", "1.44");
        Detector detector = Water.detector("fma", Reservoir.PLANT, "threshold", "20");
        Reservoir reservoir = new Reservoir(1, 100);
        SplittableRandom random = new SplittableRandom(2);
        int counted = 0;
        int missed = 0;
        for (int run = 0; run < 30_000; run++) {
            reservoir.skip(1, 0);
            int age = -Reservoir.LENGTH;
            for (; age < Reservoir.LENGTH; age++) {
                double drain = age >= 0 && age < 6 ? 0.9 * 0.6 : 0;
                Sample sample =
                        reservoir.next(drain, drain * age, 1.2 * random.nextGaussian(), 1.2 * random.nextGaussian());
                if (detector.observe(sample) == Verdict.ALARM) {
                    break;
                }
            }
            counted += age >= 0 ? 1 : 0;
            missed += age == Reservoir.LENGTH ? 1 : 0;
        }
        assertThat(result.figure("missProbability")).isCloseTo((double) missed / counted, withinPercentage(5));
        assertThat(result.figure("falseAlarmProbability"))
                .isCloseTo(
                        fma("threshold", Double.toString(20 / 1.2)).figure("falseAlarmProbability"),
                        withinPercentage(0.1));
    }

    @Test
    void attacksShareTheBudgetAndACopyOfOneCostsNothing() {
        Attack theft = Reservoir.THEFT;
        Attack copy = new Attack("copy", theft.onState(), theft.onSensors(), theft.profile());
        Attack spoof = new Attack("spoof", matrix("0"), matrix("0; 1"), matrix("-5; -5; -5; -5"));
        double alone = fma("alpha", "0.01").figure("threshold");
        assertThat(Water.calibrate("fma", Reservoir.plant(Reservoir.SYSTEM, theft, copy), "alpha", "0.01")
                        .figure("threshold"))
                .isCloseTo(alone, within(0.05));
        Calibration both = Water.calibrate("fma", Reservoir.plant(Reservoir.SYSTEM, spoof, theft), "alpha", "0.01");
        assertThat(both.figure("threshold")).isGreaterThan(alone + 0.5);
        assertThat(both.sentences().get(1)).contains("'theft', the hardest attack");
    }

    @Test
    void theTradeOffFalls() {
        assertThat(Water.tradeOff("fma", Reservoir.PLANT).curves().get(0).points())
                .hasSizeGreaterThan(3)
                .isSortedAccordingTo(Comparator.comparingDouble(TradeOff.Point::x))
                .isSortedAccordingTo(
                        Comparator.comparingDouble(TradeOff.Point::y).reversed());
    }

    @Test
    void settingsThatContradictEachOtherAreRefused() {
        assertThatThrownBy(() -> fma("threshold", "20", "alpha", "0.01"))
                .hasMessageContaining("cannot be combined with alpha");
        assertThatThrownBy(() -> Water.model("vtwl-cusum", Reservoir.PLANT, "thresholds", "1,2"))
                .hasMessageContaining("needs 8 values");
        assertThatThrownBy(() -> Water.model("vtwl-cusum", Reservoir.PLANT, "thresholds", "1,1,1,1,1,1,1,inf"))
                .hasMessageContaining("last chance to find 'theft'");
    }
}
