package dev.tocsin.traces.grid;

import dev.tocsin.detectors.Detector;
import dev.tocsin.detectors.Finding;
import dev.tocsin.detectors.Kind;
import dev.tocsin.detectors.Plant;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.Verdict;
import dev.tocsin.detectors.grid.residual.MeterModel;
import dev.tocsin.detectors.series.Catalog;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.detectors.state.Pages;
import dev.tocsin.traces.Label;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;

/** Simulates grids and watches them, for tests. */
final class Grids {
    static final MeterModel VALLEY = (MeterModel) new GridSupport().exampleModel("valley");

    final List<Sample> samples = new ArrayList<>();
    final List<Label> labels;

    Grids(Plant plant, long seed, Settings settings) {
        labels = new GridSimulator()
                .simulate(
                        settings.with("model", "given"),
                        (kind, location) -> plant,
                        seed,
                        0,
                        (key, sample) -> samples.add(sample.copy()));
    }

    Grids(String... settings) {
        this(VALLEY, 1, Settings.of(settings));
    }

    static Detector detector(String name, Plant plant, Settings settings) {
        return Catalog.find(Kind.GRID, name)
                .factory()
                .build(settings.with("model", "given"), (kind, location) -> plant)
                .newDetector(new Pages(), 1);
    }

    /** Each alarm by the number of its sample. */
    NavigableMap<Integer, Finding> alarms(Detector detector) {
        NavigableMap<Integer, Finding> alarms = new TreeMap<>();
        for (int n = 0; n < samples.size(); n++) {
            if (detector.observe(samples.get(n)) == Verdict.ALARM) {
                alarms.put(n, detector.finding());
            }
        }
        return alarms;
    }

    double value(int sample, String meter) {
        return samples.get(sample).value(samples.get(sample).channels().indexOf(meter));
    }
}
