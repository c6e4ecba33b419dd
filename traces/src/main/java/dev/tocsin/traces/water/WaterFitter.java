package dev.tocsin.traces.water;

import dev.tocsin.detectors.Budget;
import dev.tocsin.detectors.settings.Setting;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.detectors.settings.Shared;
import dev.tocsin.detectors.water.RelationFit;
import dev.tocsin.traces.Fitter;
import dev.tocsin.traces.MeasurementSink;
import java.time.ZoneId;
import java.util.List;
import java.util.function.Consumer;

/** Learns parity relations from history and writes them as a model file. */
final class WaterFitter implements Fitter {
    @Override
    public List<Setting<?>> settings() {
        return List.of(Shared.FALSE_ALARM_EVERY, Shared.ZONE);
    }

    @Override
    public Fit fit(Settings settings, Consumer<MeasurementSink> history) {
        Budget budget = Shared.budget(settings);
        ZoneId zone = settings.get(Shared.ZONE, ZoneId.of("UTC"));
        RelationFit fit = new RelationFit();
        history.accept(fit::add);
        RelationFit.Result result = fit.fit(zone, budget);
        return new Fit(LearnedWriter.write(result.plant()), result.report());
    }
}
