package dev.tocsin.cli.demo;

import dev.tocsin.cli.command.SimulateCommand;
import dev.tocsin.cli.files.FileResources;
import dev.tocsin.cli.report.Report;
import dev.tocsin.cli.report.Section;
import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Kind;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.series.Monitor;
import dev.tocsin.detectors.series.Series;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.topology.config.MonitorConfig;
import dev.tocsin.traces.Kinds;
import dev.tocsin.traces.Label;
import dev.tocsin.traces.MeasurementSink;
import dev.tocsin.traces.Simulator;
import dev.tocsin.traces.scoring.Scorer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** One kind's part in the demo: its simulated trace, and the monitor that watches it. */
@Internal
public record DemoTrace(Kind kind, Simulator simulator, MonitorConfig config) {
    private static final long SEED = 1;

    public static DemoTrace of(Kind kind) {
        Simulator simulator = Kinds.of(kind).simulator();
        Settings monitor = simulator.demo().monitor().with(MonitorConfig.KIND.name(), kind.id());
        return new DemoTrace(kind, simulator, MonitorConfig.of(monitor, new FileResources()));
    }

    String story() {
        return simulator.demo().story();
    }

    /** Writes the same measurements at every call, and returns their attacks. */
    List<Label> simulate(MeasurementSink sink) {
        return simulator.simulate(
                simulator.demo().trace(), new FileResources(), SEED, Micros.of(SimulateCommand.DEFAULT_START), sink);
    }

    /** The alert topic holds no measurements, so the charts come from the same trace run through the same monitor. */
    public void chart(Report report) {
        Monitor monitor = config.monitor();
        Scorer scorer = new Scorer(
                simulate((key, sample) -> {}),
                Scorer.budgetOf(monitor.type(), simulator.demo().monitor()));
        Section section = report.add(monitor, scorer, true);
        section.describe(story());
        Map<String, Series> all = new LinkedHashMap<>();
        simulate((key, sample) ->
                all.computeIfAbsent(key, unused -> new Series(monitor, key)).accept(sample, section.listener(key)));
        all.forEach((key, series) -> series.flush(section.listener(key)));
    }
}
