package dev.tocsin.detectors.rate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.tocsin.detectors.Calibration;
import dev.tocsin.detectors.rate.calibration.Asymptotics;
import dev.tocsin.detectors.rate.calibration.CalibrationCase;
import dev.tocsin.detectors.rate.calibration.OperatingCharacteristics;
import dev.tocsin.detectors.rate.design.LikelihoodRatio;
import dev.tocsin.detectors.rate.design.Procedure;
import dev.tocsin.detectors.rate.design.RunLengthSolver;
import dev.tocsin.detectors.rate.design.SurvivalCurve;
import dev.tocsin.detectors.rate.design.TestDesign;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Stream;
import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.analysis.interpolation.LinearInterpolator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Tables 1 to 3 and section 6 of Polunchenko, Tartakovsky and Mukhopadhyay. SRP's rows are as printed; the others were
 * recomputed with separate programs, which corrects the first delays of CUSUM (104.98) and SR-r (93.38).
 */
class ReferenceValuesTest {
    private static final String STRONG = Flags.change(1000, 1001, 0.01);

    @ParameterizedTest
    @CsvSource({
        "1000, 1001, 0.01, CUSUM, 350.75, 0, 10001, 104.6, 95.55",
        "1000, 1001, 0.01, SR, 8314.4, 0, 10000, 112.8, 94.00",
        "1000, 1001, 0.01, SRP, 8392.0, 93.7, 10000, 94.13, 94.13",
        "1000, 1001, 0.01, SR_R, 8356.0, 50.345, 10000, 92.4, 94.04",
        "1000, 1001, 1, CUSUM, 2.272, 0, 1000.1, 563.2, 471.7",
        "1000, 1001, 1, SR, 981.0, 0, 1000.0, 722.3, 396.4",
        "1000, 1001, 1, SRP, 1844.0, 879.2, 1000.3, 502.6, 502.6",
        "1000, 1001, 1, SR_R, 1811.0, 845.872, 1000.0, 494.6, 477.6",
        "13329.764, 13600, 20.028, CUSUM, 76.32, 0, 998.4, 28.9, 26.1",
        "13329.764, 13600, 20.028, SR, 731.3, 0, 1000.1, 31.8, 25.6"
    })
    void reproducesEachRowFromItsThresholdAndFromItsBudget(
            double mean,
            double attackMean,
            double dispersion,
            Procedure procedure,
            double threshold,
            double headStart,
            double arl,
            double firstDelay,
            double stationaryDelay) {
        String change = Flags.change(mean, attackMean, dispersion);
        List<String> targets = new ArrayList<>(List.of(" threshold " + threshold, " false-alarm-every " + arl));
        if (procedure == Procedure.SR_R) {
            targets.add(" threshold " + threshold + " head-start " + headStart);
        }
        for (String target : targets) {
            Calibration answer = Flags.calibrate(procedure, change + target);
            assertThat(answer.figure("threshold")).isCloseTo(threshold, withinPercentage(0.5));
            assertThat(answer.figure("headStart")).isCloseTo(headStart, withinPercentage(2));
            assertThat(answer.figure("arl")).isCloseTo(arl, withinPercentage(0.5));
            assertThat(answer.figure("firstDelay")).isCloseTo(firstDelay, withinPercentage(0.5));
            assertThat(answer.figure("stationaryDelay")).isCloseTo(stationaryDelay, withinPercentage(0.5));
        }
    }

    @Test
    void followsTheDelayAgainstTheChangePointInTableTwo() {
        CalibrationCase scenario = CalibrationCase.of(Procedure.SR, Flags.settings(STRONG + " threshold 8314.4"));
        List<SurvivalCurve.Delay> delays = OperatingCharacteristics.of(
                        scenario.designs(Procedure.SR).get(0))
                .byChangePoint();
        double[] changePoints =
                delays.stream().mapToDouble(SurvivalCurve.Delay::changePoint).toArray();
        double[] samples =
                delays.stream().mapToDouble(SurvivalCurve.Delay::samples).toArray();
        UnivariateFunction curve = new LinearInterpolator().interpolate(changePoints, samples);
        Map.of(50, 97.26, 100, 94.75, 150, 94.15, 200, 94.00)
                .forEach((at, printed) -> assertThat(curve.value(at)).isCloseTo(printed, withinPercentage(0.2)));
    }

    @Test
    void ranksTheFourAsThePaperDoes() {
        Calibration answer = Flags.calibrate(Procedure.CUSUM, STRONG + " false-alarm-every 10000 compare true");
        assertThat(answer.figure("lowerBound")).isCloseTo(94.04, withinPercentage(0.05));
        assertThat(Stream.of("sr-r", "srp", "cusum", "sr")
                        .map(name -> Flags.cell(answer, "procedures", name, "worstDelay")))
                .isSorted()
                .allMatch(delay -> delay > answer.figure("lowerBound"));
        assertThat(Stream.of("sr", "sr-r", "srp", "cusum")
                        .map(name -> Flags.cell(answer, "procedures", name, "stationaryDelay")))
                .isSorted();
    }

    /** The paper simulated its constants and printed most to two digits. */
    @Test
    void findsTheAsymptoticConstants() {
        Asymptotics limit = new Asymptotics(new LikelihoodRatio(Math.sqrt(0.1), Math.sqrt(1e-5)));
        assertThat(limit.zeta).isCloseTo(0.83145, within(1e-4));
        assertThat(limit.kappa).isCloseTo(0.22, within(0.03));
        assertThat(limit.gainFrom(0)).isCloseTo(3.59, within(0.02));
        assertThat(limit.lateGain()).isCloseTo(4.5, within(0.1));
        assertThat(limit.betaInfinity()).isCloseTo(1.3, within(0.05));
    }

    /** (3.10) holds the ARL fixed and lets the threshold follow, where the search holds the threshold fixed. */
    @ParameterizedTest
    @CsvSource({"0.316, 10000", "0.0316, 1000", "-1, 500"})
    void noOtherHeadStartWithTheSameArlComesCloserToTheLowerBound(double shift, double arl) {
        LikelihoodRatio ratio = new LikelihoodRatio(shift, 0.03);
        double best = TestDesign.withArl(Procedure.SR_R, ratio, OptionalDouble.empty(), arl)
                .start()
                .headStart();
        DoubleUnaryOperator gap = headStart -> {
            RunLengthSolver runs = TestDesign.withArl(Procedure.SR_R, ratio, OptionalDouble.of(headStart), arl)
                    .runLengths();
            return runs.worstDelay(runs.from(headStart)) - runs.lowerBound(headStart);
        };
        for (double factor : new double[] {0, 0.5, 0.97, 1.03, 2}) {
            assertThat(gap.applyAsDouble(factor * best)).isGreaterThan(gap.applyAsDouble(best));
        }
    }
}
