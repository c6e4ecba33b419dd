package dev.tocsin.detectors.rate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.tocsin.detectors.Calibration;
import dev.tocsin.detectors.Detector;
import dev.tocsin.detectors.Resources;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.TradeOff.Point;
import dev.tocsin.detectors.rate.calibration.RateCalibrator;
import dev.tocsin.detectors.rate.design.LikelihoodRatio;
import dev.tocsin.detectors.rate.design.Procedure;
import dev.tocsin.detectors.rate.design.RunLengthSolver;
import dev.tocsin.detectors.rate.design.TestDesign;
import dev.tocsin.detectors.settings.SettingException;
import dev.tocsin.detectors.state.Pages;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RateCalibratorTest {
    private static final String RISE = Flags.change(1000, 1020, 1);

    @Test
    void answersInTimeWhenItKnowsTheInterval() {
        Calibration answer = Flags.calibrate(Procedure.SR, RISE + " interval 10s false-alarm-every 70d");
        assertThat(answer.figure("arl")).isCloseTo(604_800, withinPercentage(0.01));
        assertThat(answer.sentences())
                .startsWith(
                        "A 2% rise from 1,000 packets/s is caught in about 8.5 min, or 9.2 min if it comes at the worst time.",
                        "A false alarm comes about once in 70 days.");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            SR    | attack-mean 1020                                 | This takes one sample a second
            SR    | attack-mean 920 false-alarm-every 1000           | An 8% drop from 1,000 packets/s
            SRP   | attack-mean 1020 false-alarm-every 1000          | samples, whenever it comes
            CUSUM | attack-mean 10000                                | first sample: any rate above 1,147 packets/s
            SR    | attack-mean 10000 threshold 1000                 | too rare to compute
            SR    | expected-keys 10                                 | once in 70 days on each series, and once in 7 days among all 10
            SR_R  | attack-mean 1000.01 false-alarm-every 100        | so it starts from zero
            CUSUM | attack-mean 1000.1 false-alarm-every 100         | hardly sooner than a false alarm
            """)
    void explains(Procedure procedure, String flags, String phrase) {
        assertThat(String.join(
                        " ",
                        Flags.calibrate(procedure, "mean 1000 dispersion 1 " + flags)
                                .sentences()))
                .contains(phrase);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            SR  | dispersion 1                                                     | mean        | is needed to calibrate
            SR  | mean 9                                                           | dispersion  | is needed to calibrate
            SR  | mean 9 dispersion 1 attack-mean 9                                | attack-mean | must differ
            SR  | mean 9 dispersion 1 attack-mean 0                                | attack-mean | finds an outage too
            SR  | mean 9 dispersion 1 attack-mean 9.000001                         | attack-mean | at least 1e-5
            SR  | mean 9 dispersion 1 attack-mean 1e12                             | attack-mean | within a factor
            SR  | mean 9 dispersion 1 attack-mean 10 attack-size 5%                | attack-size | only one
            SR  | mean 9 dispersion 1 attack-size 5                                | attack-size | like 20%
            SR  | mean 9 dispersion 1 threshold 5 false-alarm-every 1d             | threshold   | replaces the budget
            SR  | mean 9 dispersion 1 threshold 5 head-start 5                     | head-start  | below the threshold
            SRP | mean 9 dispersion 1 head-start 5                                 | head-start  | draws its own
            SR  | mean 9 dispersion 1 attack-mean 10 threshold 0.01 compare true   | compare     | needs a threshold
            """)
    void refuses(Procedure procedure, String flags, String setting, String problem) {
        assertThatThrownBy(() -> Flags.calibrate(procedure, flags))
                .isInstanceOf(SettingException.class)
                .hasMessageContainingAll(setting, problem);
    }

    @Test
    void echoesAGivenThresholdExactlyAndRoundsWhatItSays() {
        Calibration answer = Flags.calibrate(Procedure.SR, RISE + " threshold 8356000");
        assertThat(answer.figure("threshold")).isEqualTo(8_356_000);
        assertThat(answer.sentences()).contains("A false alarm comes about once in 12,170,000 samples.");
    }

    @Test
    void promisesTheThresholdThatTheDetectorUses() {
        String flags = "mean 1000 dispersion 1 interval 5s false-alarm-every 1d expected-keys 3";
        Calibration answer = Flags.calibrate(Procedure.SR_R, flags);
        Detector detector = Flags.model(Procedure.SR_R, flags).newDetector(new Pages(), 1);
        detector.observe(new Sample().set(0, 2000));
        assertThat(detector.evidence().threshold()).isEqualTo(answer.figure("threshold"));
        detector.observe(new Sample().set(1, 0));
        assertThat(detector.evidence().threshold()).isEqualTo(Flags.cell(answer, "directions", "drop", "threshold"));
        assertThat(answer.figure("arl")).isCloseTo(3 * 86_400 / 5.0, withinPercentage(0.01));
    }

    @Test
    void drawsTheRandomStartFromTheLawThatItSolved() {
        for (double shift : new double[] {0.01, 0.3, -2}) {
            TestDesign design =
                    TestDesign.withArl(Procedure.SRP, new LikelihoodRatio(shift, 0.03), OptionalDouble.empty(), 1e4);
            RunLengthSolver runs = design.runLengths();
            double delay = LongStream.range(0, 50_000)
                    .mapToDouble(seed ->
                            runs.delay(runs.from(Math.expm1(design.start().carry(seed)))))
                    .average()
                    .orElseThrow();
            assertThat(delay).isCloseTo(runs.delay(runs.fromQuasiStationary()), withinPercentage(0.5));
        }
    }

    @Test
    void drawsTheTradeOffThroughTheBudget() {
        String flags = RISE + " interval 2s false-alarm-every 7d";
        RateCalibrator calibrator = new RateCalibrator(Procedure.CUSUM);
        List<Point> worst = calibrator
                .tradeOff(Flags.settings(flags), Resources.NONE)
                .curves()
                .get(0)
                .points();
        assertThat(worst).hasSize(7);
        assertThat(worst.stream().map(Point::x)).isSorted();
        assertThat(worst.stream().map(Point::y)).isSorted();
        assertThat(worst.get(3).x()).isCloseTo(7, withinPercentage(0.01));
        assertThat(worst.get(3).y())
                .isCloseTo(2 * Flags.calibrate(Procedure.CUSUM, flags).figure("worstDelay"), withinPercentage(0.01));
        assertThat(calibrator
                        .tradeOff(Flags.settings(flags + " compare true"), Resources.NONE)
                        .curves())
                .hasSize(4);
    }
}
