package dev.tocsin.detectors.rate;

import dev.tocsin.detectors.Calibration;
import dev.tocsin.detectors.Resources;
import dev.tocsin.detectors.rate.calibration.RateCalibrator;
import dev.tocsin.detectors.rate.design.Procedure;
import dev.tocsin.detectors.rate.procedure.ProcedureModel;
import dev.tocsin.detectors.settings.Settings;

/** Settings as a user types them, and what the procedures make of them. */
final class Flags {
    private Flags() {}

    /** Reads names and values in turn: "mean 1000 dispersion 1". */
    static Settings settings(String flags) {
        return flags.isEmpty() ? Settings.NONE : Settings.of(flags.split(" "));
    }

    static String change(double mean, double attackMean, double dispersion) {
        return "mean " + mean + " attack-mean " + attackMean + " dispersion " + dispersion;
    }

    static ProcedureModel model(Procedure procedure, String flags) {
        return new ProcedureModel(procedure, settings(flags));
    }

    static Calibration calibrate(Procedure procedure, String flags) {
        return new RateCalibrator(procedure).calibrate(settings(flags), Resources.NONE);
    }

    static double cell(Calibration calibration, String table, String row, String field) {
        return calibration.tables().stream()
                .filter(each -> each.field().equals(table))
                .flatMap(each -> each.rows().stream())
                .filter(each -> each.name().equals(row))
                .flatMap(each -> each.figures().stream())
                .filter(each -> each.field().equals(field))
                .findFirst()
                .orElseThrow()
                .value();
    }
}
