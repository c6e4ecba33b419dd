package dev.tocsin.detectors.rate.auto;

import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.settings.Setting;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.detectors.settings.Values;
import java.util.List;

/**
 * What the operator wants to hear of. These settings choose among the changes that were found, so nothing learned depends
 * on them but what {@code above} keeps out.
 *
 * @param minRate in packets a second
 * @param minChange as a share of the expected rate
 * @param above a rate over this always alarms; infinite if there is none
 * @param aboveWhileLearning the same, until a series has a baseline
 */
record AlarmRules(Direction direction, double minRate, double minChange, double above, double aboveWhileLearning) {
    enum Direction {
        RISE,
        DROP,
        BOTH
    }

    private static final Setting<Direction> DIRECTION =
            Setting.choice("direction", "Report a rise, a drop or both. Default: both.", Direction.class);

    private static final Setting<Double> MIN_RATE = Setting.number(
                    "min-rate", "RATE", "Ignore a change if both rates are under this many packets/s. Default: 0.")
            .requiring(rate -> rate >= 0, "must not be negative");

    private static final Setting<Double> MIN_CHANGE = Setting.of(
            "min-change",
            "PERCENT",
            "Ignore a change that is smaller than this share of the usual rate, such as 20%. Default: 1%.",
            AlarmRules::share);

    private static final Setting<Double> ALARM_ABOVE = Setting.positive(
            "alarm-above", "RATE", "Always alarm over this many packets/s, even while learning. Default: none.");

    private static final Setting<Double> LEARNING_ALARM_ABOVE = Setting.positive(
            "learning-alarm-above",
            "RATE",
            "Alarm over this many packets/s until a series has learned its baseline. Default: none, or the preset's.");

    static final List<Setting<?>> SETTINGS =
            List.of(DIRECTION, MIN_RATE, MIN_CHANGE, ALARM_ABOVE, LEARNING_ALARM_ABOVE);

    static AlarmRules of(Settings settings) {
        double above = settings.get(ALARM_ABOVE, Double.POSITIVE_INFINITY);
        return new AlarmRules(
                settings.get(DIRECTION, Direction.BOTH),
                settings.get(MIN_RATE, 0.0),
                settings.get(MIN_CHANGE, 0.01),
                above,
                Math.min(above, settings.get(LEARNING_ALARM_ABOVE, above)));
    }

    /** A bare 20 could mean a fifth or twentyfold, so the sign is needed. */
    private static double share(String text) {
        String typed = text.strip();
        if (!typed.equals("0") && !typed.matches("[\\d.]+ ?%")) {
            throw new InputException(Text.quote(text) + " is not a share; write it with a per cent sign, like 20%");
        }
        return Values.number(typed.replace("%", "").strip()) / 100;
    }

    /** Whether to report a change in this direction, which is 0 for a flat line. */
    boolean admit(int way, double observed, double expected) {
        return watches(way)
                && Math.max(observed, expected) >= minRate
                && (way == 0
                        || Math.abs(observed - expected) >= (way < 0 ? Math.min(1, minChange) : minChange) * expected);
    }

    /** The nearest rate to {@code expected} that is reported, of those from {@code limit} on; NaN if none is. */
    double reported(int way, double limit, double expected) {
        if (way > 0) {
            double least = Math.max(limit, Math.max(minRate, expected * (1 + minChange)));
            least = Math.min(above, watches(way) ? least : Double.POSITIVE_INFINITY);
            return Double.isFinite(least) ? least : Double.NaN;
        }
        double most = Math.min(limit, expected * Math.max(0, 1 - minChange));
        return most >= 0 && admit(way, 0, expected) ? most : Double.NaN;
    }

    private boolean watches(int way) {
        return way == 0 || direction != (way > 0 ? Direction.DROP : Direction.RISE);
    }
}
