package dev.tocsin.detectors.rate;

import dev.tocsin.detectors.DetectorContract;
import dev.tocsin.detectors.DetectorType;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Model;
import dev.tocsin.detectors.Resources;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.rate.design.Procedure;
import dev.tocsin.detectors.settings.Settings;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/** The contract on a learned baseline, with an attack under way at the point where state is frozen. */
abstract class ProcedureContract extends DetectorContract {
    private final Procedure procedure;

    ProcedureContract(Procedure procedure) {
        this.procedure = procedure;
    }

    @Override
    protected DetectorType type() {
        return Procedures.type(procedure);
    }

    @Override
    protected Model model() {
        return type().factory().build(Settings.NONE, Resources.NONE);
    }

    @Override
    protected List<Sample> trace() {
        Random random = new Random(1);
        return IntStream.range(0, 600)
                .mapToObj(i -> new Sample()
                        .set(i * Micros.SECOND, (i >= 250 && i < 400 ? 1070 : 1000) + 30 * random.nextGaussian()))
                .toList();
    }
}
