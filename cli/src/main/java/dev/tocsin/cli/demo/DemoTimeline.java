package dev.tocsin.cli.demo;

import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Kind;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.series.Alert;
import dev.tocsin.traces.Label;
import dev.tocsin.traces.scoring.Attack;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/** Tells one kind's part of the demo as a timeline of attacks and alerts that fits a narrow terminal. */
@Internal
public final class DemoTimeline {
    private static final int WIDTH = 79;
    private static final DateTimeFormatter CLOCK =
            DateTimeFormatter.ofPattern("  HH:mm:ss  ", Locale.ROOT).withZone(ZoneOffset.UTC);
    private static final String INDENT = " ".repeat(12);

    private record Event(long timeMicros, String heading, String detail) {}

    private DemoTimeline() {}

    public static List<String> lines(Kind kind, String story, List<Label> attacks, List<Alert> alerts) {
        List<Event> events = new ArrayList<>();
        attacks.forEach(attack -> events.add(new Event(attack.startMicros(), "(the attack begins)", "")));
        alerts.forEach(alert -> events.add(new Event(alert.timeMicros(), heading(alert, attacks), alert.message())));
        attacks.forEach(attack -> events.add(new Event(attack.endMicros(), "(the attack ends)", "")));
        events.sort(Comparator.comparingLong(Event::timeMicros));

        List<String> lines = new ArrayList<>(List.of("", "== " + kind.id() + " =="));
        lines.addAll(wrap("", story));
        lines.add("");
        for (Event event : events) {
            lines.add(CLOCK.format(Micros.toInstant(event.timeMicros())) + event.heading());
            lines.addAll(wrap(INDENT, event.detail()));
        }
        return lines;
    }

    private static String heading(Alert alert, List<Label> attacks) {
        String heading = String.format(
                Locale.ROOT, "%-7s  %-8s  %s  %s", alert.state(), alert.severity(), alert.monitor(), alert.key());
        return alert.state() == Alert.State.OPENED ? heading + "  (" + delay(alert, attacks) + ")" : heading;
    }

    private static String delay(Alert opening, List<Label> attacks) {
        long time = opening.timeMicros();
        return attacks.stream()
                .filter(attack -> attack.key().equals(opening.key()))
                .filter(attack -> attack.startMicros() <= time && time <= attack.endMicros())
                .findFirst()
                .map(attack -> "found " + Attack.describeDelay(Micros.toSeconds(time - attack.startMicros())))
                .orElse("a false alarm");
    }

    private static List<String> wrap(String indent, String text) {
        return Pattern.compile("\\S.{0," + (WIDTH - indent.length() - 1) + "}(?= |$)|\\S+")
                .matcher(text)
                .results()
                .map(line -> indent + line.group())
                .toList();
    }
}
