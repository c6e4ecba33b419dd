package dev.tocsin.detectors.rate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tocsin.detectors.Detector;
import dev.tocsin.detectors.Model;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.Verdict;
import dev.tocsin.detectors.rate.calibration.CalibrationCase;
import dev.tocsin.detectors.rate.calibration.OperatingCharacteristics;
import dev.tocsin.detectors.rate.design.Procedure;
import dev.tocsin.detectors.state.Pages;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** The real detectors on seeded traffic, against what calibrate promises. Each mean is held to four standard errors. */
@Tag("slow")
class SimulationTest {
    private static final int RUNS = 8000;
    private static final int CHANGE_POINT = 8;

    private final SplittableRandom random = new SplittableRandom(1);
    private final Sample sample = new Sample();

    @ParameterizedTest
    @EnumSource(Procedure.class)
    void agreesForARise(Procedure procedure) {
        agrees(procedure, 13329.764, 13600, 20.028, 200);
    }

    @ParameterizedTest
    @EnumSource(Procedure.class)
    void agreesForADrop(Procedure procedure) {
        agrees(procedure, 1000, 975, 1, 200);
    }

    @ParameterizedTest
    @CsvSource({
        "SRP, 1000, 1002, 1", "SR_R, 1000, 998, 1", "SRP, 1000, 1100, 1",
        "CUSUM, 2, 0.5, 1", "SRP, 2, 0.5, 1", "CUSUM, 1, 2, 2"
    })
    void agreesForFaintAndLargeChangesAndNearZero(
            Procedure procedure, double mean, double attackMean, double dispersion) {
        agrees(procedure, mean, attackMean, dispersion, 100);
    }

    @Test
    void risesAndDropsShareTheBudget() {
        Detector detector = Flags.model(Procedure.SR, "mean 1000 dispersion 1 false-alarm-every 100")
                .newDetector(new Pages(), 1);
        SummaryStatistics runs = new SummaryStatistics();
        IntStream.range(0, RUNS).forEach(run -> runs.addValue(untilAlarm(detector, 1000, 1)));
        assertMean(runs, 100);
    }

    private void agrees(Procedure procedure, double mean, double attackMean, double dispersion, int arl) {
        String flags = Flags.change(mean, attackMean, dispersion) + " false-alarm-every " + arl;
        Model model = Flags.model(procedure, flags);
        OperatingCharacteristics promised =
                OperatingCharacteristics.of(CalibrationCase.of(procedure, Flags.settings(flags))
                        .designs(procedure)
                        .get(0));
        SummaryStatistics falseAlarms = new SummaryStatistics();
        SummaryStatistics first = new SummaryStatistics();
        SummaryStatistics early = new SummaryStatistics();
        SummaryStatistics stationary = new SummaryStatistics();
        // An alarm restarts the statistic, so one detector gives independent runs.
        Detector detector = model.newDetector(new Pages(), 1);
        for (int run = 0; run < RUNS; run++) {
            falseAlarms.addValue(untilAlarm(detector, mean, dispersion));
            first.addValue(untilAlarm(detector, attackMean, dispersion));
            if (staysQuiet(detector, CHANGE_POINT, mean, dispersion)) {
                early.addValue(untilAlarm(detector, attackMean, dispersion));
            }
            if (run % 4 == 0) {
                for (int watched = random.nextInt(2 * arl, 5 * arl); watched > 0; watched--) {
                    alarms(detector, mean, dispersion);
                }
                stationary.addValue(untilAlarm(detector, attackMean, dispersion));
            }
        }
        assertMean(falseAlarms, arl);
        assertMean(first, promised.firstDelay());
        assertMean(early, promised.byChangePoint().get(CHANGE_POINT).samples());
        assertMean(stationary, promised.stationaryDelay());
    }

    private boolean staysQuiet(Detector detector, int samples, double mean, double dispersion) {
        return IntStream.range(0, samples).noneMatch(i -> alarms(detector, mean, dispersion));
    }

    private int untilAlarm(Detector detector, double mean, double dispersion) {
        int samples = 1;
        while (!alarms(detector, mean, dispersion)) {
            samples++;
        }
        return samples;
    }

    /** The likelihood ratio sees only a rate's square, so the model's negative rates are sent as positive ones. */
    private boolean alarms(Detector detector, double mean, double dispersion) {
        double rate = Math.abs(random.nextGaussian(mean, Math.sqrt(dispersion * mean)));
        return detector.observe(sample.set(0, rate)) == Verdict.ALARM;
    }

    private static void assertMean(SummaryStatistics seen, double promised) {
        assertThat(seen.getMean())
                .isCloseTo(promised, within(4 * seen.getStandardDeviation() / Math.sqrt((double) seen.getN())));
    }
}
