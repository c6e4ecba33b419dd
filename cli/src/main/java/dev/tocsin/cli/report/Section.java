package dev.tocsin.cli.report;

import dev.tocsin.detectors.series.Monitor;
import dev.tocsin.detectors.series.SeriesListener;
import dev.tocsin.traces.scoring.Score;
import dev.tocsin.traces.scoring.Scorer;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One monitor's part of a report. */
public final class Section {
    private final Monitor monitor;
    private final Scorer scorer;
    private final boolean labelled;
    private final ReportMemoryLimits memory;
    private final Map<String, SeriesRecorder> recorders = new LinkedHashMap<>();

    private String story = "";

    Section(Monitor monitor, Scorer scorer, boolean labelled, ReportMemoryLimits memory) {
        this.monitor = monitor;
        this.scorer = scorer;
        this.labelled = labelled;
        this.memory = memory;
    }

    /** The listener of the series with this key. It passes everything on to the scorer. */
    public SeriesListener listener(String key) {
        return recorders.computeIfAbsent(key, unused -> new SeriesRecorder(monitor.kind(), scorer.watch(key), memory));
    }

    /** Says what happens in this monitor's trace, in a report of several monitors. */
    public void describe(String sentence) {
        story = sentence;
    }

    String story() {
        return story;
    }

    Monitor monitor() {
        return monitor;
    }

    /** Null if there were no labels. */
    @Nullable
    Score score() {
        return labelled ? scorer.score() : null;
    }

    Collection<SeriesRecorder> recorders() {
        return recorders.values();
    }
}
