package dev.tocsin.detectors.grid.auto;

import dev.tocsin.detectors.Calibration;
import dev.tocsin.detectors.Calibration.Figure;
import dev.tocsin.detectors.Calibrator;
import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Resources;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.TradeOff;
import dev.tocsin.detectors.grid.calibration.CalibrationSetup;
import dev.tocsin.detectors.settings.Setting;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.detectors.settings.Shared;
import java.util.ArrayList;
import java.util.List;

/** The thresholds of {@link AutoGridTests}, and its delay by simulation, since it has no chain of its own. */
@Internal
public final class AutoGridCalibrator implements Calibrator {
    private static final int DEFAULT_RUNS = 100;
    private static final int CLEAN_FIRST = 500;

    @Override
    public List<Setting<?>> settings() {
        return CalibrationSetup.settingsAnd(CalibrationSetup.ATTACK_METER, CalibrationSetup.ATTACK_SIZE);
    }

    @Override
    public Calibration calibrate(Settings settings, Resources resources) {
        CalibrationSetup study = new CalibrationSetup(settings, resources);
        double sigmas = study.attackSigmas(1);
        double delay = study.betweenAlarms(
                AutoGridTests::model, sigmas, settings.get(CalibrationSetup.RUNS, DEFAULT_RUNS), CLEAN_FIRST);
        double threshold = AutoGridTests.meterThreshold(study.space, study.falseAlarmEvery);
        List<Figure> figures = new ArrayList<>(List.of(
                new Figure("threshold", "Threshold of each meter's CUSUMs", threshold),
                new Figure(
                        "gridThreshold",
                        "Threshold of the tests on all meters",
                        AutoGridTests.gridThreshold(study.falseAlarmEvery)),
                new Figure("arl", "Mean samples between false alarms, at least", study.falseAlarmEvery),
                new Figure("worstDelay", "Simulated delay from statistics of 0 (samples)", delay)));
        settings.find(CalibrationSetup.RUNS)
                .ifPresent(runs -> figures.add(new Figure(
                        "simulatedArl",
                        "Simulated samples between false alarms",
                        study.betweenAlarms(AutoGridTests::model, 0, runs, 0))));
        return study.answer(
                List.of(
                        "For one false alarm in " + study.span(study.falseAlarmEvery)
                                + " or fewer, auto sets each meter's" + " threshold to " + Text.number(threshold) + ".",
                        study.attack(sigmas) + " is found after " + study.span(delay) + " on average."),
                figures,
                List.of());
    }

    @Override
    public TradeOff tradeOff(Settings settings, Resources resources) {
        CalibrationSetup study = new CalibrationSetup(settings, resources);
        double sigmas = study.attackSigmas(1);
        int runs = settings.get(CalibrationSetup.RUNS, DEFAULT_RUNS);
        return CalibrationSetup.tradeOff("Finding " + study.attack(sigmas), "auto", study.falseAlarmEvery, budget -> {
            Settings at = Settings.of(Shared.FALSE_ALARM_EVERY.name(), Double.toString(budget));
            double delay =
                    study.betweenAlarms((given, source) -> AutoGridTests.model(at, source), sigmas, runs, CLEAN_FIRST);
            return new TradeOff.Point(budget, delay, AutoGridTests.meterThreshold(study.space, budget));
        });
    }
}
