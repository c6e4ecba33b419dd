package dev.tocsin.traces.scoring;

import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Text;
import dev.tocsin.traces.Label;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/**
 * What became of one labelled attack.
 *
 * @param incident the incident that found it or that was already open; otherwise null
 */
public record Attack(Label label, Outcome outcome, @Nullable Incident incident) {
    /** The time from the attack's start to the opening of the incident that found it; zero if that came first. */
    public OptionalDouble delaySeconds() {
        return outcome == Outcome.FOUND && incident != null
                ? OptionalDouble.of(Math.max(0, Micros.toSeconds(incident.openedMicros() - label.startMicros())))
                : OptionalDouble.empty();
    }

    /** The outcome for people: "found after 13 s". */
    public String describe() {
        if (incident == null) {
            return outcome.words;
        }
        double delay = Micros.toSeconds(incident.openedMicros() - label.startMicros());
        return outcome.words + " " + (delay < 0 ? Text.seconds(-delay) + " before the label" : describeDelay(delay));
    }

    /** "after 13 s", or "at once" for an attack found at its very start. */
    public static String describeDelay(double seconds) {
        return seconds == 0 ? "at once" : "after " + Text.seconds(seconds);
    }

    /** Only a new incident finds an attack. Otherwise an alarm that is always on would find them all. */
    public enum Outcome {
        FOUND("found", "found"),
        ALREADY_OPEN("already-open", "no new incident: one had opened"),
        LEARNING("learning", "missed: the detector was still learning"),
        NO_DATA("no-data", "missed: no measurement in that time"),
        MISSED("missed", "missed");

        private final String id;
        private final String words;

        Outcome(String id, String words) {
            this.id = id;
            this.words = words;
        }

        /** Its name in JSON. */
        public String id() {
            return id;
        }
    }
}
