package dev.tocsin.traces.scoring;

import dev.tocsin.detectors.Budget;
import dev.tocsin.detectors.DetectorType;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.detectors.settings.Shared;
import dev.tocsin.traces.Label;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Follows every series of one monitor through a trace, and scores their incidents against the labels. */
public final class Scorer {
    private static final int MOST_KEYS_NAMED = 3;

    private final Map<String, List<Label>> labels = new LinkedHashMap<>();
    private final Map<String, Watch> watches = new LinkedHashMap<>();
    private final Duration tolerance;
    private final @Nullable Budget budget;

    /** A scorer of labels whose times are exact. */
    public Scorer(List<Label> labels, @Nullable Budget budget) {
        this(labels, Duration.ZERO, budget);
    }

    /**
     * Starts a score.
     *
     * @param tolerance how far outside a label an incident may open and still belong to it
     * @param budget that of each series, or null if the threshold was fixed
     */
    public Scorer(List<Label> labels, Duration tolerance, @Nullable Budget budget) {
        labels.stream()
                .distinct()
                .forEach(label -> this.labels
                        .computeIfAbsent(label.key(), key -> new ArrayList<>())
                        .add(label));
        this.tolerance = tolerance;
        this.budget = budget;
    }

    /** The budget that these settings give each series of this detector, or null if they give none. */
    public static @Nullable Budget budgetOf(DetectorType type, Settings settings) {
        return type.settings().contains(Shared.FALSE_ALARM_EVERY) && !settings.has(Shared.THRESHOLD)
                ? Shared.budget(settings)
                : null;
    }

    public Optional<Budget> budget() {
        return Optional.ofNullable(budget);
    }

    /** The listener of the series with this key. */
    public Watch watch(String key) {
        return watches.computeIfAbsent(
                key, unused -> new Watch(key, labels.getOrDefault(key, List.of()), Micros.of(tolerance)));
    }

    /** Every series, in the order of first appearance. */
    public List<Watch> watches() {
        return List.copyOf(watches.values());
    }

    /** The score of what has been heard so far. */
    public Score score() {
        List<Attack> attacks = new ArrayList<>();
        List<Label> outside = new ArrayList<>();
        int incidents = 0;
        long traceEnd = watches.values().stream()
                .filter(watch -> watch.samples() > 0)
                .mapToLong(Watch::lastMicros)
                .max()
                .orElse(Long.MIN_VALUE);
        double cleanSeconds = 0;
        double openSeconds = 0;
        long cleanSamples = 0;
        for (Watch watch : watches.values()) {
            for (Attack attack : watch.attacks()) {
                // A label after a series' last sample still counts while other series go on: it may be the cause.
                Label label = attack.label();
                if (attack.outcome() != Attack.Outcome.FOUND
                        && (label.endMicros() < watch.firstMicros() || label.startMicros() > traceEnd)) {
                    outside.add(label);
                } else {
                    attacks.add(attack);
                }
            }
            incidents += watch.incidents().size();
            cleanSeconds += watch.cleanSeconds();
            openSeconds += watch.cleanOpenSeconds();
            cleanSamples += watch.cleanSamples();
        }
        Map<String, Integer> falseByKey = new LinkedHashMap<>();
        watches.values().stream()
                .filter(watch -> watch.falseIncidents() > 0)
                .sorted(Comparator.comparingInt(Watch::falseIncidents).reversed())
                .forEach(watch -> falseByKey.put(watch.key(), watch.falseIncidents()));
        int falseIncidents =
                watches.values().stream().mapToInt(Watch::falseIncidents).sum();
        return new Score(
                attacks,
                incidents,
                new FalseIncidents(falseIncidents, cleanSeconds, cleanSamples, budget, openSeconds),
                falseByKey,
                Stream.concat(absentKeys().stream(), outsideTimes(outside).stream())
                        .toList());
    }

    private Optional<String> absentKeys() {
        List<String> absent = labels.keySet().stream()
                .filter(key -> !watches.containsKey(key))
                .toList();
        if (absent.isEmpty()) {
            return Optional.empty();
        }
        String warning = "The labels name " + Text.count(absent.size(), "key") + " that the trace lacks: "
                + some(absent) + ". Those labels are not scored.";
        if (absent.size() == labels.size() && !watches.isEmpty()) {
            warning += " No label matches a series; the trace has " + some(watches.keySet()) + ".";
        }
        return Optional.of(warning);
    }

    private Optional<String> outsideTimes(List<Label> outside) {
        return outside.stream().findFirst().map(first -> {
            Watch watch = watch(first.key());
            return "Not scored: " + Text.count(outside.size(), "label") + " outside the time of the trace. The one of "
                    + Text.quote(first.key()) + " starts at " + Text.time(first.startMicros())
                    + ", and that series runs from " + Text.time(watch.firstMicros()) + " to "
                    + Text.time(watch.lastMicros()) + "; check the labels' dates and zone.";
        });
    }

    private static String some(Collection<String> keys) {
        String named = keys.stream().limit(MOST_KEYS_NAMED).map(Text::quote).collect(Collectors.joining(", "));
        return keys.size() > MOST_KEYS_NAMED ? named + " and " + (keys.size() - MOST_KEYS_NAMED) + " more" : named;
    }
}
