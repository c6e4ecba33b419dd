package dev.tocsin.detectors.rate.calibration;

import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.rate.design.AttackHypothesis;
import dev.tocsin.detectors.rate.design.DesignTarget;
import dev.tocsin.detectors.rate.design.LikelihoodRatio;
import dev.tocsin.detectors.rate.design.Procedure;
import dev.tocsin.detectors.rate.design.ProcedureSettings;
import dev.tocsin.detectors.rate.design.TestDesign;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.detectors.settings.Shared;
import java.time.Duration;
import java.util.List;

/**
 * What a calibration is asked about.
 *
 * @param mean the normal rate, in packets/s
 * @param ratios the tests that a monitor with these settings would run, the rise first
 * @param periodSeconds the time between samples; 0 if the answer is to be in samples alone
 * @param periodAssumed whether that was not given, but a budget in time needed one
 * @param keys how many series share the budget
 */
@Internal
public record CalibrationCase(
        double mean,
        List<LikelihoodRatio> ratios,
        DesignTarget target,
        double periodSeconds,
        boolean periodAssumed,
        int keys) {
    public static CalibrationCase of(Procedure procedure, Settings settings) {
        DesignTarget target = DesignTarget.of(procedure, settings);
        double mean = settings.require(ProcedureSettings.MEAN, "to calibrate: give the normal rate, in packets/s");
        double dispersion = settings.require(
                ProcedureSettings.DISPERSION,
                "to calibrate: give the variance of a normal sample divided by its mean, which is 1 for Poisson"
                        + " counts taken once a second");
        boolean assumed = target.needsPeriod() && !settings.has(Shared.INTERVAL);
        return new CalibrationCase(
                mean,
                AttackHypothesis.of(settings).exactly(mean, dispersion),
                target,
                assumed ? 1 : Micros.toSeconds(Micros.of(settings.get(Shared.INTERVAL, Duration.ZERO))),
                assumed,
                settings.get(Shared.EXPECTED_KEYS, 1));
    }

    /** Each test, as a monitor would design it. */
    public List<TestDesign> designs(Procedure procedure) {
        double arl = target.arl(periodSeconds, ratios.size());
        return ratios.stream()
                .map(ratio -> TestDesign.solve(procedure, ratio, target, arl))
                .toList();
    }

    boolean hasPeriod() {
        return periodSeconds > 0;
    }

    /** The ARL of a series under all of its tests. Each restarts only at its own alarms, so their rates add up. */
    static double jointArl(List<OperatingCharacteristics> tests) {
        return 1 / tests.stream().mapToDouble(test -> 1 / test.arl()).sum();
    }

    /** The rate that raises an alarm from a statistic at zero, in one sample; NaN if none does. */
    public double alarmRate(TestDesign design) {
        LikelihoodRatio ratio = design.ratio();
        double score = ratio.score(design.logThreshold());
        return score > ratio.vertex() ? mean * (1 + score * ratio.variation()) : Double.NaN;
    }
}
