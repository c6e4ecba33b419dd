package dev.tocsin.detectors.grid.glrt;

import dev.tocsin.detectors.Calibration;
import dev.tocsin.detectors.Calibration.Figure;
import dev.tocsin.detectors.Calibrator;
import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Resources;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.TradeOff;
import dev.tocsin.detectors.grid.GridSettings;
import dev.tocsin.detectors.grid.calibration.CalibrationSetup;
import dev.tocsin.detectors.settings.Setting;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.detectors.settings.Shared;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;

/**
 * The thresholds of {@link Glrt}, and the run lengths of one group on runs that share nothing with those behind the
 * thresholds. As in the paper, an attack adds ρ times the normal covariance, and a delay of 0 is an alarm at once.
 */
@Internal
public final class GlrtCalibrator implements Calibrator {
    private static final int DEFAULT_RUNS = 1000;
    private static final int LONGEST_DELAY = 1000;
    /** A run length is measured only where the samples allowed would give this many false alarms. */
    private static final int FEWEST_ALARMS = 25;

    private static final List<Integer> ATTACKS_AT = List.of(45, 120);
    private static final List<Double> ADDED = List.of(0.5, 1.0, 1.5);
    private static final List<Integer> SHOWN = List.of(21, 30, 50, 100, 200, 1000);

    @Override
    public List<Setting<?>> settings() {
        return CalibrationSetup.settingsAnd(
                Shared.THRESHOLD,
                GridSettings.STRATEGY,
                GridSettings.THRESHOLDS,
                GridSettings.THRESHOLD_RUNS,
                GridSettings.GROUP_SIZE,
                GridSettings.CANDIDATES);
    }

    @Override
    public Calibration calibrate(Settings settings, Resources resources) {
        CalibrationSetup study = new CalibrationSetup(settings, resources);
        Case given = Case.of(study, settings, study.falseAlarmEvery, resources);
        double settled = given.thresholds().at(Integer.MAX_VALUE);
        List<Figure> figures = new ArrayList<>(List.of(new Figure("threshold", "Threshold, once settled", settled)));
        List<String> sentences = new ArrayList<>();
        String tested =
                "on " + Text.count(given.groups(), "group") + " of " + Text.count(given.design().size, "residual");
        OptionalDouble measured = given.runLength(settings.has(Shared.THRESHOLD) ? 0 : study.falseAlarmEvery);
        if (!settings.has(Shared.THRESHOLD)) {
            figures.add(new Figure("arl", "Mean samples between false alarms", study.falseAlarmEvery));
            figures.add(new Figure(
                    "alpha",
                    "Chance of a false alarm for each group and sample",
                    1 / (study.falseAlarmEvery * given.groups())));
            sentences.add("Thresholds that settle at " + Text.number(settled) + " give one false alarm in "
                    + study.span(study.falseAlarmEvery) + " " + tested + ".");
        } else if (measured.isPresent()) {
            figures.add(new Figure("arl", "Mean samples between false alarms", measured.getAsDouble()));
            sentences.add("A threshold of " + Text.number(settled) + " gives one false alarm in "
                    + study.span(measured.getAsDouble()) + " " + tested + ".");
        } else {
            sentences.add("False alarms at a threshold of " + Text.number(settled) + " are too rare to measure in "
                    + Text.count(given.runs(), "run") + "; ask for more runs, or give a budget instead.");
        }
        measured.ifPresent(
                length -> figures.add(new Figure("simulatedArl", "Simulated samples to a false alarm", length)));
        figures.add(new Figure("groups", "Groups", given.groups()));
        return study.answer(sentences, figures, List.of(thresholdTable(given), delayTable(given)));
    }

    private static Calibration.Table thresholdTable(Case given) {
        List<Calibration.Row> rows = SHOWN.stream()
                .map(count -> count + given.design().learningSamples() - 20)
                .map(count -> new Calibration.Row(
                        "sample " + count,
                        List.of(new Figure(
                                "threshold", "Threshold", given.thresholds().at(count)))))
                .toList();
        return new Calibration.Table("thresholds", "Thresholds", rows);
    }

    private static Calibration.Table delayTable(Case given) {
        List<Calibration.Row> rows = new ArrayList<>();
        for (int paperStart : ATTACKS_AT) {
            int start = paperStart + given.design().learningSamples() - 20;
            for (double added : ADDED) {
                Delay delay = given.delay(start, added);
                rows.add(new Calibration.Row(
                        "at sample " + start + ", variance +" + Text.number(100 * added) + "%",
                        List.of(
                                new Figure("delay", "Mean delay (samples)", delay.mean()),
                                new Figure("missProbability", "Share not found in 1,000 samples", delay.missed()))));
            }
        }
        return new Calibration.Table("delays", "Added noise on one group", rows);
    }

    @Override
    public TradeOff tradeOff(Settings settings, Resources resources) {
        CalibrationSetup study = new CalibrationSetup(settings, resources);
        Resources remembering = new MemoizingResources(resources);
        return CalibrationSetup.tradeOff(
                "Finding a doubled variance after 120 samples", "glrt", study.falseAlarmEvery, budget -> {
                    Case given = Case.of(study, settings.without(Shared.THRESHOLD), budget, remembering);
                    double delay = given.delay(given.design().learningSamples() + 100, 1)
                            .mean();
                    return new TradeOff.Point(budget, delay, given.thresholds().at(Integer.MAX_VALUE));
                });
    }

    /** A run that is not found in time counts with the longest delay. */
    private record Delay(double mean, double missed) {}

    private record Case(GlrtDesign design, GlrtThresholds thresholds, int groups, int runs) {
        static Case of(CalibrationSetup study, Settings settings, double budget, Resources resources) {
            int size = Math.min(study.space.degrees(), settings.get(GridSettings.GROUP_SIZE, Glrt.DEFAULT_GROUP_SIZE));
            int groups = Glrt.groups(study.space.degrees(), size);
            GlrtDesign design = Glrt.design(settings, size);
            GlrtThresholds thresholds = Glrt.thresholds(settings, design, 1 / (budget * groups), resources);
            return new Case(design, thresholds, groups, settings.get(CalibrationSetup.RUNS, DEFAULT_RUNS));
        }

        /** The tested samples to a first false alarm in any group, if that is not too rare to measure. */
        OptionalDouble runLength(double expected) {
            double allowed = (double) CalibrationSetup.SAMPLES_PER_RUN * runs;
            if (expected * groups * FEWEST_ALARMS > allowed) {
                return OptionalDouble.empty();
            }
            GlrtRun run = new GlrtRun(design, 2);
            run.start();
            int alarms = 0;
            double samples = 0;
            while (alarms < runs && samples++ < allowed) {
                if (run.next(1) >= thresholds.at(run.count())) {
                    alarms++;
                    run.start();
                }
            }
            return alarms < Math.min(runs, FEWEST_ALARMS)
                    ? OptionalDouble.empty()
                    : OptionalDouble.of(samples / alarms / groups);
        }

        /** Runs with a false alarm before the attack do not count. Slow attacks get fewer runs. */
        Delay delay(int start, double added) {
            GlrtRun run = new GlrtRun(design, 3);
            double deviation = Math.sqrt(1 + added);
            double samples = 0;
            double delays = 0;
            int counted = 0;
            int missed = 0;
            while (counted < runs && samples < 250.0 * runs) {
                run.start();
                boolean alarm = false;
                while (!alarm && run.count() < start + LONGEST_DELAY) {
                    alarm = run.next(run.count() + 1 < start ? 1 : deviation) >= thresholds.at(run.count());
                }
                samples += run.count();
                if (run.count() >= start) {
                    delays += run.count() - start;
                    counted++;
                    missed += alarm ? 0 : 1;
                }
            }
            return new Delay(delays / Math.max(1, counted), (double) missed / Math.max(1, counted));
        }
    }
}
