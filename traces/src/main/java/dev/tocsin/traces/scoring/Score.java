package dev.tocsin.traces.scoring;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Text;
import dev.tocsin.traces.Label;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.stream.Collectors;

/**
 * A backtest against its labels.
 *
 * @param attacks every label that could be scored
 * @param incidents how many incidents opened, true or false
 * @param falseByKey the false incidents of each series that has any, most first
 * @param warnings sentences about the labels that could not be scored
 */
public record Score(
        List<Attack> attacks,
        int incidents,
        FalseIncidents falseIncidents,
        Map<String, Integer> falseByKey,
        List<String> warnings) {
    private static final int MOST_ROWS = 100;
    private static final int MOST_KEYS_NAMED = 3;

    public Score {
        attacks = List.copyOf(attacks);
        falseByKey = Collections.unmodifiableMap(new LinkedHashMap<>(falseByKey));
        warnings = List.copyOf(warnings);
    }

    /** The delays of the attacks found, in seconds, shortest first. */
    public double[] delays() {
        return attacks.stream()
                .flatMapToDouble(attack -> attack.delaySeconds().stream())
                .sorted()
                .toArray();
    }

    public int found() {
        return delays().length;
    }

    /** The attacks that got no incident of their own because one was open. */
    public int alreadyOpen() {
        return (int) attacks.stream()
                .filter(attack -> attack.outcome() == Attack.Outcome.ALREADY_OPEN)
                .count();
    }

    public OptionalDouble medianDelaySeconds() {
        double[] delays = delays();
        return delays.length == 0
                ? OptionalDouble.empty()
                : OptionalDouble.of((delays[(delays.length - 1) / 2] + delays[delays.length / 2]) / 2);
    }

    /** For people: a row for each attack, then the totals. Of a long list, only attacks not found get a row. */
    public List<String> lines() {
        List<Attack> listed = attacks.stream()
                .filter(attack -> attacks.size() <= MOST_ROWS || attack.outcome() != Attack.Outcome.FOUND)
                .limit(MOST_ROWS)
                .toList();
        List<String> lines = new ArrayList<>();
        if (!listed.isEmpty()) {
            TextTable table = new TextTable("<Series", "<Attack began", ">Lasted", "<Outcome");
            for (Attack attack : listed) {
                Label label = attack.label();
                table.row(
                        Text.printable(label.key()),
                        Text.time(label.startMicros()),
                        Text.seconds(Micros.toSeconds(label.endMicros() - label.startMicros())),
                        attack.describe());
            }
            lines.addAll(table.lines());
            if (listed.size() < attacks.size()) {
                lines.add("(" + Text.number(attacks.size() - listed.size()) + " more; --format json lists them all)");
            }
            lines.add("");
        }
        lines.add(
                "Attacks found:    " + Text.number(found()) + " of " + Text.number(attacks.size())
                        + (alreadyOpen() == 0
                                ? ""
                                : "; " + Text.number(alreadyOpen())
                                        + " more began during an open incident (if the labels start late, give --label-tolerance)"));
        double[] delays = delays();
        medianDelaySeconds()
                .ifPresent(median -> lines.add("Delay:            "
                        + (delays.length == 1
                                ? Text.seconds(median)
                                : "median " + Text.seconds(median) + ", longest "
                                        + Text.seconds(delays[delays.length - 1]))));
        lines.add("False incidents:  " + Text.number(falseIncidents.count()) + " " + falseIncidents.describe() + ": "
                + falseIncidents.standing().words());
        lines.add("Incident open:    " + falseIncidents.describeOpenTime());
        if (falseByKey.size() > 1) {
            lines.add("Noisiest series:  "
                    + falseByKey.entrySet().stream()
                            .limit(MOST_KEYS_NAMED)
                            .map(entry -> Text.quote(entry.getKey()) + " (" + Text.number(entry.getValue()) + ")")
                            .collect(Collectors.joining(", ")));
        }
        return lines;
    }

    /** For scripts: one object on one line. A figure that does not exist is null. */
    public String json() {
        ObjectNode json = ScoreJson.object()
                .put("attacks", attacks.size())
                .put("found", found())
                .put("medianDelaySeconds", ScoreJson.orNull(medianDelaySeconds()))
                .put(
                        "meanDelaySeconds",
                        ScoreJson.orNull(Arrays.stream(delays()).average()))
                .put(
                        "longestDelaySeconds",
                        ScoreJson.orNull(Arrays.stream(delays()).max()))
                .put("incidents", incidents)
                .put("falseIncidents", falseIncidents.count())
                .put("allowedFalseIncidents", ScoreJson.orNull(falseIncidents.allowed()))
                .put("budget", falseIncidents.standing().id())
                .put("openShare", falseIncidents.openShare())
                .put("attackFreeSeconds", falseIncidents.cleanSeconds())
                .put("attackFreeSamples", falseIncidents.cleanSamples());
        falseByKey.forEach(json.putObject("falseIncidentsByKey")::put);
        ArrayNode rows = json.putArray("labels");
        for (Attack attack : attacks) {
            Incident incident = attack.incident();
            rows.addObject()
                    .put("key", attack.label().key())
                    .put("start", Text.time(attack.label().startMicros()))
                    .put("end", Text.time(attack.label().endMicros()))
                    .put("outcome", attack.outcome().id())
                    .put("delaySeconds", ScoreJson.orNull(attack.delaySeconds()))
                    .put(
                            "incident",
                            incident == null ? null : incident.opening().incident());
        }
        warnings.forEach(json.putArray("warnings")::add);
        return ScoreJson.line(json);
    }
}
