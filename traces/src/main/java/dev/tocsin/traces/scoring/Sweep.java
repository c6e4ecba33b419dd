package dev.tocsin.traces.scoring;

import dev.tocsin.detectors.DetectorType;
import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.Verdict;
import dev.tocsin.detectors.series.Catalog;
import dev.tocsin.detectors.series.Monitor;
import dev.tocsin.detectors.series.Series;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.detectors.settings.Shared;
import dev.tocsin.traces.Label;
import dev.tocsin.traces.MeasurementSink;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Takes a trace once, then runs it at each of a range of fixed thresholds and scores every run against the labels. */
public final class Sweep implements MeasurementSink, AutoCloseable {
    private final Function<Settings, Monitor> monitors;
    private final DetectorType type;
    private final Settings settings;

    private final List<Label> labels;
    private final Spool spool;
    private final Map<Double, Trial> trials = new HashMap<>();

    /**
     * A sweep of the monitor that {@code monitors} builds from these settings.
     *
     * @throws InputException if the detector takes no fixed threshold
     */
    public Sweep(Function<Settings, Monitor> monitors, Settings settings, List<Label> labels) {
        this.type = monitors.apply(settings).type();
        if (!takesThreshold(type)) {
            throw new InputException("the " + type.kind().id() + " detector '" + type.name()
                    + "' sets its own thresholds, so there is none to sweep; run it with several values of"
                    + " --false-alarm-every, or sweep another with --detector: "
                    + Catalog.of(type.kind()).stream()
                            .filter(Sweep::takesThreshold)
                            .map(DetectorType::name)
                            .collect(Collectors.joining(", ")));
        }
        this.monitors = monitors;
        this.settings = settings;

        this.labels = List.copyOf(labels);
        this.spool = new Spool();
    }

    private static boolean takesThreshold(DetectorType type) {
        return type.settings().contains(Shared.THRESHOLD);
    }

    /** Takes the next measurement, which the monitor's screen has passed. */
    @Override
    public void accept(String key, Sample sample) {
        spool.accept(key, sample);
    }

    /** Runs the trace at these thresholds or, given none, at a range around the detector's own. */
    public SweepResult run(List<Double> given) {
        double own = ownThreshold();
        List<Double> thresholds = given.isEmpty()
                ? Thresholds.around(
                        own,
                        low -> attempt(low).map(Trial::isSwamped).orElse(true),
                        high -> attempt(high)
                                .map(trial -> trial.detected() == 0)
                                .orElse(true))
                : given;
        List<SweepResult.Row> rows = new ArrayList<>();
        for (double threshold : thresholds) {
            if (!given.isEmpty() || threshold == own || attempt(threshold).isPresent()) {
                Trial trial = trial(threshold);
                rows.add(new SweepResult.Row(threshold, threshold == own, trial, isRobust(threshold, thresholds)));
            }
        }
        return new SweepResult(type.name(), rows);
    }

    /**
     * The paper's test: the threshold must move by over 20% before the cost does. It is tried at both limits, and at the
     * sweep's other thresholds between them.
     */
    private boolean isRobust(double threshold, List<Double> others) {
        double cost = trial(threshold).cost();
        double low = threshold * (1 - SweepResult.TOLERANCE);
        double high = threshold * (1 + SweepResult.TOLERANCE);
        return Stream.concat(Stream.of(low, high), others.stream().filter(other -> low < other && other < high))
                .flatMap(moved -> attempt(moved).stream())
                .allMatch(trial -> Math.abs(trial.cost() / cost - 1) <= SweepResult.TOLERANCE);
    }

    /** The threshold given, or else the median over the series of the one that each used last. */
    private double ownThreshold() {
        Scorer scorer = new Scorer(labels, null);
        double[] used = replay(settings, scorer).stream()
                .filter(series -> series.verdict() != Verdict.LEARNING)
                .mapToDouble(series -> series.evidence().threshold())
                .sorted()
                .toArray();
        Score score = scorer.score();
        if (score.attacks().isEmpty()) {
            throw new InputException(("a sweep needs a labelled attack inside the trace, and there is none. "
                            + String.join(" ", score.warnings()))
                    .strip());
        }
        if (used.length == 0) {
            throw new InputException("no series left its warm-up, so there is nothing to sweep; give a longer trace");
        }
        double median = used[used.length / 2];
        return settings.get(Shared.THRESHOLD, median > 0 ? Thresholds.rounded(median) : 1);
    }

    /** The trial at a threshold that the sweep chose, which may lie outside what the detector accepts. */
    private Optional<Trial> attempt(double threshold) {
        try {
            return Optional.of(trial(threshold));
        } catch (InputException refused) {
            return Optional.empty();
        }
    }

    private Trial trial(double threshold) {
        return trials.computeIfAbsent(threshold, unused -> {
            Scorer scorer = new Scorer(labels, null);
            replay(
                    settings.without(Shared.FALSE_ALARM_EVERY)
                            .without(Shared.EXPECTED_KEYS)
                            .with(Shared.THRESHOLD.name(), Double.toString(threshold)),
                    scorer);
            return Trial.of(scorer);
        });
    }

    private Collection<Series> replay(Settings chosen, Scorer scorer) {
        Monitor monitor = monitors.apply(chosen);
        Map<String, Series> all = new HashMap<>();
        spool.replay((key, sample) ->
                all.computeIfAbsent(key, unused -> new Series(monitor, key)).accept(sample, scorer.watch(key)));
        all.forEach((key, series) -> series.flush(scorer.watch(key)));
        return all.values();
    }

    @Override
    public void close() {
        spool.close();
    }
}
