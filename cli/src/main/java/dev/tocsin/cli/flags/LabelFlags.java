package dev.tocsin.cli.flags;

import dev.tocsin.cli.process.Console;
import dev.tocsin.detectors.Budget;
import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.settings.SettingException;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.detectors.settings.Values;
import dev.tocsin.traces.Label;
import dev.tocsin.traces.ReadLog;
import dev.tocsin.traces.Traces;
import dev.tocsin.traces.scoring.Scorer;
import dev.tocsin.traces.scoring.Thresholds;
import dev.tocsin.traces.table.Labels;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The known attacks that a backtest is scored against, and whether to score it at many thresholds. */
@Internal
public final class LabelFlags {
    @Option(
            names = "--labels",
            paramLabel = "FILE",
            description =
                    "Known attacks, as a table of key, start and end. Reports attacks found, delays, and false incidents against the budget.")
    private @Nullable String file;

    @Option(
            names = "--label-tolerance",
            paramLabel = "DURATION",
            description =
                    "For labels whose times are rough: an incident that opens this near to one belongs to it. Default: 0.")
    private @Nullable String tolerance;

    @Option(
            names = "--sweep",
            description =
                    "With --labels: in place of alerts, print detection, false alarms and delay over a range of thresholds, or of budgets where the detector sets its own thresholds.")
    private boolean sweep;

    @Option(
            names = "--sweep-thresholds",
            paramLabel = "LIST",
            description = "Sweep these thresholds instead: 5,10,20, or 5..500 for 15 in equal ratios.")
    private @Nullable String thresholds;

    public Optional<String> file() {
        return Optional.ofNullable(file);
    }

    /** Whether a sweep was asked for. Its flags are checked here, before any trace is read. */
    public boolean wantsSweep() {
        boolean wanted = !thresholds().isEmpty() || sweep;
        if (wanted && file == null) {
            throw new SettingException("sweep", "needs --labels, to tell detections from false alarms");
        }
        return wanted;
    }

    /** The thresholds given for the sweep; none if it is to choose them. */
    public List<Double> thresholds() {
        try {
            return thresholds == null ? List.of() : Thresholds.parse(thresholds);
        } catch (InputException e) {
            throw new SettingException("sweep-thresholds", String.valueOf(e.getMessage()));
        }
    }

    /** Reads the labels once, and makes scorers of them against a budget. */
    public Supplier<Scorer> scorers(Console console, Settings given, List<String> traces, @Nullable Budget budget) {
        Duration reach = tolerance();
        List<Label> labels = read(console, given, traces);
        return () -> new Scorer(labels, reach, budget);
    }

    private Duration tolerance() {
        if (tolerance != null && file == null) {
            throw new SettingException("label-tolerance", "needs --labels");
        }
        try {
            return tolerance == null ? Duration.ZERO : Values.duration(tolerance);
        } catch (InputException e) {
            throw new SettingException("label-tolerance", String.valueOf(e.getMessage()));
        }
    }

    /** The labels; none without the flag. A bad row is an error, since skipping it would change the score. */
    private List<Label> read(Console console, Settings given, List<String> traces) {
        if (file == null) {
            return List.of();
        }
        if (file.equals("-") && traces.contains(file)) {
            throw new SettingException("labels", "cannot share standard input with the trace; name a file");
        }
        return Labels.read(file, SettingFlags.among(given, Traces.settings()), new ReadLog() {
            @Override
            public void skipped(String place, String problem) {
                throw new InputException(place + ": " + problem + "; correct that label or remove it");
            }

            @Override
            public void passedOver(String what, long count) {}

            @Override
            public void note(String message) {
                console.say(message);
            }

            @Override
            public void advanced(long bytes) {}
        });
    }
}
