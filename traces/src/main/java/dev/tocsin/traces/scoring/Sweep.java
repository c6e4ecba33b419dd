package dev.tocsin.traces.scoring;

import dev.tocsin.detectors.DetectorType;
import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.Verdict;
import dev.tocsin.detectors.series.Monitor;
import dev.tocsin.detectors.series.Series;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.detectors.settings.Shared;
import dev.tocsin.traces.MeasurementSink;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Takes a trace once, then runs it at each of a range of thresholds, or of budgets, and scores every run against the
 * labels.
 */
public final class Sweep implements MeasurementSink, AutoCloseable {
    private final Function<Settings, Monitor> monitors;
    private final Settings settings;
    private final Supplier<Scorer> scorers;
    private final List<Double> given;
    private final DetectorType type;
    private final SweepParameter dial;
    private final MeasurementSpool spool;
    private final Map<Double, SweepRun> trials = new HashMap<>();

    /**
     * A sweep of the monitor that {@code monitors} builds from these settings.
     *
     * @param scorers makes a new scorer for each run
     * @param thresholds those to try; given none, the sweep chooses a range around the detector's own
     * @throws InputException if the detector cannot be swept in this way
     */
    public Sweep(
            Function<Settings, Monitor> monitors,
            Settings settings,
            Supplier<Scorer> scorers,
            List<Double> thresholds) {
        this.monitors = monitors;
        this.settings = settings;
        this.scorers = scorers;
        this.given = List.copyOf(thresholds);
        this.type = monitors.apply(settings).type();
        this.dial = SweepParameter.of(type, settings);
        if (dial != SweepParameter.THRESHOLD && !given.isEmpty()) {
            throw new InputException("the " + type.kind().id() + " detector '" + type.name()
                    + "' sets its own thresholds; use --sweep, which tries a range of budgets, or another --detector");
        }
        this.spool = new MeasurementSpool();
    }

    /** Takes the next measurement, which the monitor's screen has passed. */
    @Override
    public void accept(String key, Sample sample) {
        spool.accept(key, sample);
    }

    /** Runs the trace that it has taken. */
    public SweepResult run() {
        double own = ownValue();
        List<Double> values = given.isEmpty() ? around(own) : given;
        List<SweepResult.Row> rows = new ArrayList<>();
        for (double value : values) {
            if (!given.isEmpty() || value == own || attempt(value).isPresent()) {
                rows.add(new SweepResult.Row(value, value == own, trial(value), isRobust(value, values)));
            }
        }
        return new SweepResult(type.name(), dial, rows);
    }

    private List<Double> around(double own) {
        return dial == SweepParameter.THRESHOLD
                ? Thresholds.around(
                        own,
                        low -> attempt(low).map(SweepRun::isSwamped).orElse(true),
                        high -> attempt(high)
                                .map(trial -> trial.detected() == 0)
                                .orElse(true))
                : dial.budgetsWith(own);
    }

    /**
     * The paper's test: the threshold must move by over 20% before the cost does. It is tried at both limits, and at the
     * sweep's other thresholds between them.
     */
    private boolean isRobust(double value, List<Double> others) {
        double cost = trial(value).cost();
        double low = value * (1 - SweepResult.TOLERANCE);
        double high = value * (1 + SweepResult.TOLERANCE);
        return Stream.concat(Stream.of(low, high), others.stream().filter(other -> low < other && other < high))
                .flatMap(moved -> attempt(moved).stream())
                .allMatch(trial -> Math.abs(trial.cost() / cost - 1) <= SweepResult.TOLERANCE);
    }

    /** The budget or threshold given, or else the median over the series of the threshold that each used last. */
    private double ownValue() {
        Scorer scorer = scorers.get();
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
        return dial == SweepParameter.THRESHOLD
                ? settings.get(Shared.THRESHOLD, median > 0 ? Thresholds.rounded(median) : 1)
                : SweepParameter.ownBudget(settings);
    }

    /** The trial at a value that the sweep chose, which may lie outside what the detector accepts. */
    private Optional<SweepRun> attempt(double value) {
        try {
            return Optional.of(trial(value));
        } catch (InputException refused) {
            return Optional.empty();
        }
    }

    private SweepRun trial(double value) {
        return trials.computeIfAbsent(value, unused -> {
            Scorer scorer = scorers.get();
            replay(dial.set(settings, value), scorer);
            return SweepRun.of(scorer);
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
