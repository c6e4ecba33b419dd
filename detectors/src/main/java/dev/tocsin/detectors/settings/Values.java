package dev.tocsin.detectors.settings;

import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Text;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the numbers, durations and switches that users type. Each method throws {@link InputException}. */
public final class Values {
    private static final String DECIMAL = "(?:\\d+\\.?\\d*|\\.\\d+)";
    private static final Pattern NUMBER = Pattern.compile("[+-]?" + DECIMAL + "(?:[eE][+-]?\\d+)?");
    private static final Pattern PART = Pattern.compile("\\G\\s*(" + DECIMAL + ")\\s*([a-zA-Z]+)");
    private static final double LONGEST_SECONDS = 10_000 * 365.25 * 86_400;

    private Values() {}

    /** A finite decimal number. */
    public static double number(String text) {
        double value = NUMBER.matcher(text.strip()).matches() ? Double.parseDouble(text) : Double.NaN;
        if (!Double.isFinite(value)) {
            throw new InputException(Text.quote(text) + " is not a number; write it like 1500, 0.25 or 1e6");
        }
        return value;
    }

    /** A span such as {@code 100ms}, {@code 90s}, {@code 1h30m} or {@code 7 days}; it may be zero. */
    public static Duration duration(String text) {
        String typed = text.strip();
        Matcher part = PART.matcher(typed);
        double seconds = 0;
        int end = 0;
        while (part.find()) {
            seconds += Double.parseDouble(part.group(1)) * unitSeconds(part.group(2));
            end = part.end();
        }
        if (!typed.equals("0") && (end == 0 || end < typed.length() || !(seconds <= LONGEST_SECONDS))) {
            throw new InputException(Text.quote(text)
                    + " is not a duration; write a number and a unit (ms, s, m, h, d, w, y), like 90s or 7d");
        }
        return Duration.of(Math.round(seconds * 1e6), ChronoUnit.MICROS);
    }

    /** True or false, also as yes, no, on or off. */
    public static boolean flag(String text) {
        return switch (text.strip().toLowerCase(Locale.ROOT)) {
            case "true", "yes", "on" -> true;
            case "false", "no", "off" -> false;
            default -> throw new InputException(Text.quote(text) + " is neither true nor false");
        };
    }

    private static double unitSeconds(String unit) {
        // A capital M could mean months, so it is refused rather than read as minutes.
        return switch (unit.equals("M") ? unit : unit.toLowerCase(Locale.ROOT)) {
            case "us" -> 1e-6;
            case "ms" -> 1e-3;
            case "s", "sec", "secs", "second", "seconds" -> 1;
            case "m", "min", "mins", "minute", "minutes" -> 60;
            case "h", "hr", "hour", "hours" -> 3600;
            case "d", "day", "days" -> 86_400;
            case "w", "week", "weeks" -> 7 * 86_400;
            case "y", "year", "years" -> 365 * 86_400;
            default -> Double.NaN;
        };
    }
}
