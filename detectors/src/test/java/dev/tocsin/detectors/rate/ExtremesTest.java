package dev.tocsin.detectors.rate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.tocsin.detectors.rate.calibration.Asymptotics;
import dev.tocsin.detectors.rate.calibration.CalibrationCase;
import dev.tocsin.detectors.rate.calibration.OperatingCharacteristics;
import dev.tocsin.detectors.rate.design.LikelihoodRatio;
import dev.tocsin.detectors.rate.design.Procedure;
import dev.tocsin.detectors.rate.design.RunLengthSolver;
import dev.tocsin.detectors.rate.design.TestDesign;
import java.util.List;
import java.util.OptionalDouble;
import java.util.SplittableRandom;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** The solver beyond the reach of simulation, against limits that are known in closed form. */
@Tag("slow")
class ExtremesTest {
    /** ζ, ϰ and β_0 come from a Fourier integral that shares nothing with the solver. */
    @ParameterizedTest
    @CsvSource({
        "0.001, 0.03, 1e13",
        "-0.078, 0.02, 1e18",
        "0.3, 0.003, 1e9",
        "-1, 0.03, 1e9",
        "2, 1, 1e9",
        "-0.8, 0.7, 1e9",
        "1, 0.1, 1e30"
    })
    void approachesRenewalTheoryAtLargeBudgets(double shift, double variation, double arl) {
        LikelihoodRatio ratio = new LikelihoodRatio(shift, variation);
        Asymptotics limit = new Asymptotics(ratio);
        for (Procedure procedure : List.of(Procedure.CUSUM, Procedure.SR)) {
            TestDesign design = TestDesign.withArl(procedure, ratio, OptionalDouble.empty(), arl);
            OperatingCharacteristics solved = OperatingCharacteristics.of(design);
            assertThat(limit.arl(design)).isCloseTo(arl, withinPercentage(0.05));
            assertThat(solved.firstDelay()).isCloseTo(limit.firstDelay(design), withinPercentage(0.05));
            assertThat(solved.stationaryDelay()).isCloseTo(limit.lateDelay(design), withinPercentage(0.05));
        }
    }

    /** Siegmund's corrected diffusion approximation, whose error vanishes with the shift. */
    @ParameterizedTest
    @CsvSource({"2e-5, 1e9", "-1e-3, 1e9", "1e-3, 1e4", "0.02, 1e6"})
    void approachesBrownianMotionForFaintChanges(double shift, double arl) {
        TestDesign design =
                TestDesign.withArl(Procedure.CUSUM, new LikelihoodRatio(shift, 1e-3), OptionalDouble.empty(), arl);
        double level = design.logThreshold() + 1.166 * Math.abs(shift);
        double information = shift * shift / 2;
        assertThat((Math.expm1(level) - level) / information).isCloseTo(arl, withinPercentage(0.05));
        RunLengthSolver runs = design.runLengths();
        assertThat(runs.delay(runs.from(0)))
                .isCloseTo((Math.expm1(-level) + level) / information, withinPercentage(0.05));
    }

    @ParameterizedTest
    @EnumSource(Procedure.class)
    void becomesALimitOnSingleSamplesForFloodsAndOutages(Procedure procedure) {
        double reach = -new NormalDistribution().inverseCumulativeProbability(1e-9) * Math.sqrt(1000);
        for (double attackMean : new double[] {3000, 1e9, 1}) {
            CalibrationCase scenario = CalibrationCase.of(
                    procedure, Flags.settings(Flags.change(1000, attackMean, 1) + " false-alarm-every 1e9"));
            TestDesign design = scenario.designs(procedure).get(0);
            assertThat(scenario.alarmRate(design))
                    .isCloseTo(1000 + Math.copySign(reach, attackMean - 1000), within(1e-3));
            assertThat(OperatingCharacteristics.of(design).worstDelay()).isCloseTo(1, within(1e-6));
        }
    }

    @ParameterizedTest
    @EnumSource(Procedure.class)
    void meetsAnyBudgetWithDelaysInTheirProvenOrder(Procedure procedure) {
        SplittableRandom random = new SplittableRandom(1);
        for (int i = 0; i < 15; i++) {
            double variation = Math.pow(10, random.nextDouble(-3, 0.5));
            double size = Math.pow(10, random.nextDouble(-2, 2));
            double shift = random.nextBoolean() ? size : -Math.min(size, random.nextDouble() / variation);
            double arl = 2 * Math.pow(10, random.nextDouble(0, 9));
            OperatingCharacteristics solved = OperatingCharacteristics.of(
                    TestDesign.withArl(procedure, new LikelihoodRatio(shift, variation), OptionalDouble.empty(), arl));
            assertThat(solved.arl()).as("%s", solved.design()).isCloseTo(arl, withinPercentage(0.01));
            assertThat(solved.stationaryDelay())
                    .as("%s", solved.design())
                    .isBetween(1 - 1e-6, solved.worstDelay() * (1 + 1e-6));
            assertThat(solved.firstDelay()).as("%s", solved.design()).isLessThanOrEqualTo(solved.arl());
        }
    }
}
