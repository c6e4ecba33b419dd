package dev.tocsin.detectors.rate;

import dev.tocsin.detectors.Micros;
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
record Scenario(
        double mean,
        List<LikelihoodRatio> ratios,
        Target target,
        double periodSeconds,
        boolean periodAssumed,
        int keys) {
    static Scenario of(Procedure procedure, Settings settings) {
        Target target = Target.of(procedure, settings);
        double mean = settings.require(RateSettings.MEAN, "to calibrate: give the normal rate, in packets/s");
        double dispersion = settings.require(
                RateSettings.DISPERSION,
                "to calibrate: give the variance of a normal sample divided by its mean, which is 1 for Poisson"
                        + " counts taken once a second");
        boolean assumed = target.needsPeriod() && !settings.has(Shared.INTERVAL);
        return new Scenario(
                mean,
                Threat.of(settings).exactly(mean, dispersion),
                target,
                assumed ? 1 : Micros.toSeconds(Micros.of(settings.get(Shared.INTERVAL, Duration.ZERO))),
                assumed,
                settings.get(Shared.EXPECTED_KEYS, 1));
    }

    /** Each test, as a monitor would design it. */
    List<Design> designs(Procedure procedure) {
        double arl = target.arl(periodSeconds, ratios.size());
        return ratios.stream()
                .map(ratio -> Design.solve(procedure, ratio, target, arl))
                .toList();
    }

    boolean hasPeriod() {
        return periodSeconds > 0;
    }

    /** The ARL of a series under all of its tests. Each restarts only at its own alarms, so their rates add up. */
    static double jointArl(List<Performance> tests) {
        return 1 / tests.stream().mapToDouble(test -> 1 / test.arl()).sum();
    }

    /** The rate that raises an alarm from a statistic at zero, in one sample; NaN if none does. */
    double alarmRate(Design design) {
        LikelihoodRatio ratio = design.ratio();
        double score = ratio.score(design.logThreshold());
        return score > ratio.vertex() ? mean * (1 + score * ratio.variation()) : Double.NaN;
    }
}
