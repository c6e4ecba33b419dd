package dev.tocsin.detectors.settings;

import dev.tocsin.detectors.Budget;
import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Names;
import dev.tocsin.detectors.Text;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.ZoneId;
import java.util.TreeSet;

/** The settings that mean the same for every kind. */
public final class Shared {
    public static final Setting<Budget> FALSE_ALARM_EVERY = Setting.of(
            "false-alarm-every",
            "BUDGET",
            "The false-alarm budget of each series: a duration, or a bare number of samples. Default: 7d.",
            Budget::parse);

    public static final Setting<Integer> EXPECTED_KEYS =
            Setting.count("expected-keys", "Spread one budget over this many series. Default: 1.", 1, 1_000_000_000);

    public static final Setting<Double> THRESHOLD =
            Setting.positive("threshold", "X", "A fixed threshold, in place of a budget.");

    public static final Setting<String> MODEL =
            Setting.text("model", "FILE", "The model file: a MATPOWER case, a YAML model, or the output of fit.");

    public static final Setting<Duration> INTERVAL =
            Setting.duration("interval", "The time between samples, where the input does not give it.");

    public static final Setting<ZoneId> ZONE = Setting.of(
            "zone",
            "ZONE",
            "The zone of local times and of the daily profile, such as Europe/Oslo. Default: UTC.",
            Shared::zone);

    private Shared() {}

    /** The budget of one series: {@code false-alarm-every}, spread over {@code expected-keys}. */
    public static Budget budget(Settings settings) {
        if (settings.has(THRESHOLD) && (settings.has(FALSE_ALARM_EVERY) || settings.has(EXPECTED_KEYS))) {
            throw THRESHOLD.error("replaces the budget; give either it or false-alarm-every and expected-keys");
        }
        return settings.get(FALSE_ALARM_EVERY, Budget.DEFAULT).split(settings.get(EXPECTED_KEYS, 1));
    }

    private static ZoneId zone(String text) {
        try {
            return ZoneId.of(text);
        } catch (DateTimeException e) {
            throw new InputException(
                    "unknown zone " + Text.quote(text) + "; did you mean '"
                            + Names.nearest(text, new TreeSet<>(ZoneId.getAvailableZoneIds()))
                                    .orElse("UTC") + "'?",
                    e);
        }
    }
}
