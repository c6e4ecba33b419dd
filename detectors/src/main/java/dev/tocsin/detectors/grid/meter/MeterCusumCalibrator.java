package dev.tocsin.detectors.grid.meter;

import dev.tocsin.detectors.Calibration;
import dev.tocsin.detectors.Calibrator;
import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Resources;
import dev.tocsin.detectors.TradeOff;
import dev.tocsin.detectors.grid.GridSettings;
import dev.tocsin.detectors.grid.calibration.CalibrationSetup;
import dev.tocsin.detectors.grid.calibration.CusumChain;
import dev.tocsin.detectors.settings.Setting;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.detectors.settings.Shared;
import java.util.List;

/** The Markov chain model of one side of one meter's CUSUM. Other meters only make false alarms rarer and delays shorter. */
@Internal
public final class MeterCusumCalibrator implements Calibrator {
    @Override
    public List<Setting<?>> settings() {
        return CalibrationSetup.settingsAnd(
                Shared.THRESHOLD,
                GridSettings.METER_SHIFT,
                CalibrationSetup.ATTACK_METER,
                CalibrationSetup.ATTACK_SIZE,
                CalibrationSetup.DEADLINE);
    }

    @Override
    public Calibration calibrate(Settings settings, Resources resources) {
        Case given = Case.of(settings, resources);
        double threshold =
                settings.find(Shared.THRESHOLD).orElseGet(() -> given.threshold(given.study().falseAlarmEvery));
        return given.study()
                .cusum(
                        threshold,
                        given.runLength(threshold),
                        given.chain(threshold, 0),
                        given.chain(threshold, given.sigmas()),
                        given.sigmas(),
                        given.study().simulated(MeterCusum::model, given.sigmas()));
    }

    @Override
    public TradeOff tradeOff(Settings settings, Resources resources) {
        Case given = Case.of(settings, resources);
        double around = settings.find(Shared.THRESHOLD)
                .map(threshold -> Math.min(1e30, given.runLength(threshold)))
                .orElse(given.study().falseAlarmEvery);
        return CalibrationSetup.tradeOff(
                "Finding " + given.study().attack(given.sigmas()), "meter-cusum", around, budget -> {
                    double threshold = given.threshold(budget);
                    return new TradeOff.Point(
                            budget, given.chain(threshold, given.sigmas()).runLength(), threshold);
                });
    }

    private record Case(CalibrationSetup study, double shift, double sigmas) {
        static Case of(Settings settings, Resources resources) {
            CalibrationSetup study = new CalibrationSetup(settings, resources);
            double shift = settings.get(GridSettings.METER_SHIFT, MeterCusum.DEFAULT_SHIFT);
            return new Case(study, shift, study.attackSigmas(shift));
        }

        double threshold(double budget) {
            return MeterCusum.threshold(shift, budget * MeterCusum.sides(study.space));
        }

        double runLength(double threshold) {
            return Math.max(1, chain(threshold, 0).runLength() / MeterCusum.sides(study.space));
        }

        CusumChain chain(double threshold, double attackSigmas) {
            return new CusumChain(
                    MeterCusum.increments(shift, attackSigmas / MeterCusum.caution(study.space)), threshold);
        }
    }
}
