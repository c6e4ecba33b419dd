package dev.tocsin.detectors.rate;

import dev.tocsin.detectors.DetectorType;
import dev.tocsin.detectors.Kind;
import dev.tocsin.detectors.rate.calibration.RateCalibrator;
import dev.tocsin.detectors.rate.design.Procedure;
import dev.tocsin.detectors.rate.procedure.ProcedureModel;
import java.util.List;
import java.util.stream.Stream;

/** Registers CUSUM and the three Shiryaev-Roberts procedures for packet rates. */
public final class Procedures {
    private Procedures() {}

    public static List<DetectorType> types() {
        return Stream.of(Procedure.values()).map(Procedures::type).toList();
    }

    static DetectorType type(Procedure procedure) {
        return new DetectorType(
                Kind.PACKET_RATE,
                procedure.id,
                procedure.summary,
                ProcedureModel.SETTINGS,
                (settings, resources) -> new ProcedureModel(procedure, settings),
                new RateCalibrator(procedure));
    }
}
