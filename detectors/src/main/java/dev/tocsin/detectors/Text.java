package dev.tocsin.detectors;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Locale;

/** Writes numbers, times and untrusted text for people, the same way in every locale. */
public final class Text {
    private static final MathContext FOUR_DIGITS = new MathContext(4);
    private static final int LONGEST_QUOTE = 120;

    private Text() {}

    /** About four significant digits, with thousands separators: 13,330 or 0.02514. */
    public static String number(double value) {
        double size = Math.abs(value);
        if (!Double.isFinite(value) || size >= 1e15 || (size < 1e-5 && size > 0)) {
            return String.format(Locale.ROOT, "%.3g", value);
        }
        if (size >= 999.95) {
            return String.format(Locale.ROOT, "%,.0f", value);
        }
        return BigDecimal.valueOf(value).round(FOUR_DIGITS).stripTrailingZeros().toPlainString();
    }

    /** A count with its noun: "1 row", "1,200 rows". */
    public static String count(long count, String noun) {
        return String.format(Locale.ROOT, "%,d %s%s", count, noun, count == 1 || noun.endsWith("s") ? "" : "s");
    }

    /** A span in the largest unit that suits it: "250 ms", "13 s", "4.5 min", "7 days". */
    public static String seconds(double seconds) {
        if (seconds > 0 && seconds < 1) {
            return rounded(seconds * 1000) + " ms";
        } else if (seconds < 120) {
            return rounded(seconds) + " s";
        } else if (seconds < 7200) {
            return rounded(seconds / 60) + " min";
        } else if (seconds < 2 * 86_400) {
            return rounded(seconds / 3600) + " h";
        } else if (seconds < 730 * 86_400) {
            return rounded(seconds / 86_400) + " days";
        }
        return rounded(seconds / (365.25 * 86_400)) + " years";
    }

    /** ISO 8601 in UTC. */
    public static String time(long micros) {
        return Micros.toInstant(micros).toString();
    }

    /** Untrusted text in quotes for an error message: on one line, and cut if it is very long. */
    public static String quote(String text) {
        return "'" + printable(text.length() > LONGEST_QUOTE ? text.substring(0, LONGEST_QUOTE) + "..." : text) + "'";
    }

    /** Spells out line breaks, terminal escapes and direction overrides, so that text stays text on one line. */
    public static String printable(String text) {
        StringBuilder out = new StringBuilder(text.length());
        text.codePoints().forEach(c -> {
            switch (Character.getType(c)) {
                case Character.CONTROL, Character.FORMAT, Character.LINE_SEPARATOR, Character.PARAGRAPH_SEPARATOR ->
                    out.append(
                            switch (c) {
                                case '\n' -> "\\n";
                                case '\r' -> "\\r";
                                case '\t' -> "\\t";
                                default -> String.format(Locale.ROOT, "\\u%04x", c);
                            });
                default -> out.appendCodePoint(c);
            }
        });
        return out.toString();
    }

    private static String rounded(double value) {
        return number(value >= 100 ? Math.rint(value) : value >= 1 ? Math.rint(value * 10) / 10 : value);
    }
}
