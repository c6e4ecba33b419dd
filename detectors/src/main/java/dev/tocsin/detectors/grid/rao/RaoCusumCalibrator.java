package dev.tocsin.detectors.grid.rao;

import dev.tocsin.detectors.Calibration;
import dev.tocsin.detectors.Calibration.Figure;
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
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** The Markov chain model of {@link RaoCusum}. */
@Internal
public final class RaoCusumCalibrator implements Calibrator {
    private static final double LARGEST_NONCENTRALITY = 1e6;
    private static final Setting<Double> NONCENTRALITY = Setting.positive(
            "noncentrality",
            "X",
            "What the attack adds to the mean sum of squares, in place of its size. Default: sqrt(2r).");

    @Override
    public List<Setting<?>> settings() {
        return CalibrationSetup.settingsAnd(
                Shared.THRESHOLD,
                GridSettings.DRIFT,
                NONCENTRALITY,
                CalibrationSetup.ATTACK_METER,
                CalibrationSetup.ATTACK_SIZE,
                CalibrationSetup.DEADLINE);
    }

    @Override
    public Calibration calibrate(Settings settings, Resources resources) {
        Case given = Case.of(settings, resources);
        double threshold =
                settings.find(Shared.THRESHOLD).orElseGet(() -> given.threshold(given.study().falseAlarmEvery));
        CusumChain normal = given.chain(threshold, 0);
        List<Figure> own = new ArrayList<>(List.of(
                new Figure("drift", "Drift (k)", given.drift()),
                new Figure("noncentrality", "Noncentrality of the attack", given.sigmas() * given.sigmas())));
        own.addAll(given.study().simulated(RaoCusum::model, given.sigmas()));
        return given.study()
                .cusum(
                        threshold,
                        normal.runLength(),
                        normal,
                        given.chain(threshold, given.sigmas()),
                        given.sigmas(),
                        own);
    }

    @Override
    public TradeOff tradeOff(Settings settings, Resources resources) {
        Case given = Case.of(settings, resources);
        double around = settings.find(Shared.THRESHOLD)
                .map(threshold -> Math.min(1e30, given.chain(threshold, 0).runLength()))
                .orElse(given.study().falseAlarmEvery);
        return CalibrationSetup.tradeOff(
                "Finding " + given.study().attack(given.sigmas()), "rao-cusum", around, budget -> {
                    double threshold = given.threshold(budget);
                    return new TradeOff.Point(
                            budget, given.chain(threshold, given.sigmas()).runLength(), threshold);
                });
    }

    /** {@code sigmas} is the square root of the attack's noncentrality. */
    private record Case(CalibrationSetup study, double drift, double sigmas) {
        static Case of(Settings settings, Resources resources) {
            if (settings.has(NONCENTRALITY) && settings.has(CalibrationSetup.ATTACK_SIZE)) {
                throw NONCENTRALITY.error("replaces attack-size; give one of them");
            }
            CalibrationSetup study = new CalibrationSetup(settings, resources);
            int degrees = study.space.degrees();
            double drift = RaoCusum.drift(settings.find(GridSettings.DRIFT), degrees);
            Optional<String> objection = RaoCusum.objection(drift, degrees);
            if (objection.isPresent()) {
                throw GridSettings.DRIFT.error(objection.get());
            }
            double noncentrality = settings.get(NONCENTRALITY, Math.sqrt(2.0 * degrees));
            return new Case(study, drift, study.attackSigmas(Math.sqrt(noncentrality)));
        }

        double threshold(double budget) {
            return RaoCusum.threshold(study.space.degrees(), drift, budget);
        }

        CusumChain chain(double threshold, double attackSigmas) {
            double noncentrality = Math.min(LARGEST_NONCENTRALITY, attackSigmas * attackSigmas);
            return new CusumChain(RaoCusum.increments(study.space.degrees(), drift, noncentrality), threshold);
        }
    }
}
