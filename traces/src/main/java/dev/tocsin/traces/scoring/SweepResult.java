package dev.tocsin.traces.scoring;

import dev.tocsin.detectors.Text;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;

/** What each threshold or budget of a sweep gave, and which of them are both good and robust. */
public final class SweepResult {
    /** The paper's 20%, for both the threshold and the cost. */
    static final double TOLERANCE = 0.2;

    private final String detector;
    private final SweepParameter dial;
    private final List<Row> rows;
    private final Row best;
    private final List<Row> robustRange;

    /** {@code own} marks the value that the detector uses without a sweep. */
    record Row(double value, boolean own, SweepRun trial, boolean robust) {}

    /** The rows are in rising order of value, and there is at least one. */
    SweepResult(String detector, SweepParameter dial, List<Row> rows) {
        this.detector = detector;
        this.dial = dial;
        this.rows = List.copyOf(rows);
        this.best = Collections.min(
                rows,
                Comparator.comparingDouble((Row row) -> row.trial().cost())
                        .thenComparing(row -> !row.robust())
                        // Of equal thresholds the lowest is quickest; of equal budgets the strictest promises most.
                        .thenComparingDouble(row -> dial == SweepParameter.THRESHOLD ? row.value() : -row.value()));
        this.robustRange = longestGoodRun();
    }

    /** A threshold that detects nothing, or alarms all the time, is robust too, so the cost must be near the best. */
    private List<Row> longestGoodRun() {
        List<Row> longest = List.of();
        int from = 0;
        for (int i = 0; i < rows.size(); i++) {
            SweepRun trial = rows.get(i).trial();
            if (!rows.get(i).robust()
                    || trial.detected() == 0
                    || trial.cost() > (1 + TOLERANCE) * best.trial().cost()) {
                from = i + 1;
            } else if (i + 1 - from > longest.size()) {
                longest = rows.subList(from, i + 1);
            }
        }
        return longest;
    }

    /** Sentences about the labels that could not be scored. */
    public List<String> warnings() {
        return best.trial().score().warnings();
    }

    /** For people: a row for each value, then the best one and the robust range. */
    public List<String> lines() {
        TextTable table = new TextTable(
                dial == SweepParameter.THRESHOLD ? ">Threshold" : ">Budget",
                ">Detected",
                ">False alarms/min",
                ">Mean delay",
                "<Robust",
                ">Found by incident",
                ">False incidents",
                "<");
        for (Row row : rows) {
            SweepRun trial = row.trial();
            table.row(
                    dial.describe(row.value()),
                    percent(trial),
                    Text.number(Thresholds.rounded(trial.falseAlarmsPerMinute())),
                    trial.meanDelaySeconds().isPresent()
                            ? Text.seconds(trial.meanDelaySeconds().getAsDouble())
                            : "-",
                    row.robust() ? "yes" : "no",
                    trial.score().found() + " of " + trial.score().attacks().size(),
                    Text.number(trial.score().falseIncidents().count()),
                    row.own() ? "(without --sweep)" : "");
        }
        List<String> lines = new ArrayList<>(table.lines());
        lines.add("");
        lines.addAll(conclusions());
        return lines;
    }

    private List<String> conclusions() {
        SweepRun trial = best.trial();
        if (rows.stream().allMatch(row -> row.trial().detected() == 0)) {
            return List.of("At none of these " + dial.noun() + "s does " + detector + " detect an attack.");
        }
        return List.of(
                "%-17s".formatted("Best " + dial.noun() + ":") + dial.describe(best.value()) + ", at which " + detector
                        + " detects "
                        + percent(trial) + " of attacks with "
                        + Text.number(Thresholds.rounded(trial.falseAlarmsPerMinute())) + " false alarms a minute ("
                        + Text.count(trial.score().falseIncidents().count(), "false incident") + ")",
                "Robust range:    " + describeRange(),
                "Measured over:   " + Text.count(trial.score().attacks().size(), "attack") + " and "
                        + Text.seconds(trial.score().falseIncidents().cleanSeconds())
                        + " of attack-free watching; rarer false alarms cannot show");
    }

    private String describeRange() {
        if (robustRange.isEmpty()) {
            return "none; near the best, a 20% change of " + dial.noun() + " changes the result by more than 20%";
        }
        String from = dial.describe(robustRange.get(0).value());
        return robustRange.size() == 1
                ? from + " only"
                : from + " to "
                        + dial.describe(robustRange.get(robustRange.size() - 1).value());
    }

    private static String percent(SweepRun trial) {
        return Text.number(Math.floor(trial.detectionProbability() * 1000 + 1e-9) / 10) + "%";
    }

    /** For scripts: one object for each value. */
    public List<String> jsonLines() {
        return rows.stream().map(this::json).toList();
    }

    private String json(Row row) {
        SweepRun trial = row.trial();
        return ScoreJson.line(ScoreJson.object()
                .put("detector", detector)
                .put(dial.field(), row.value())
                .put("detectionProbability", trial.detectionProbability())
                .put("falseAlarmsPerMinute", trial.falseAlarmsPerMinute())
                .put("meanDelaySeconds", ScoreJson.orNull(trial.meanDelaySeconds()))
                .put("cost", trial.cost())
                .put("robust", row.robust())
                .put("inRobustRange", robustRange.contains(row))
                .put("best", row.equals(best))
                .put("own", row.own())
                .put("attacks", trial.score().attacks().size())
                .put("detected", trial.detected())
                .put("falseAlarms", trial.falseAlarms())
                .put("found", trial.score().found())
                .put("falseIncidents", trial.score().falseIncidents().count()));
    }
}
