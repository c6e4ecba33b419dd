package dev.tocsin.detectors.time;

import dev.tocsin.detectors.Internal;
import java.util.Map;

/** What follows a time of day: nothing, Z, an offset, or the short name of a zone. */
@Internal
public final class ZoneSuffix {
    /** Hours east of UTC, for names that mean one thing. CST, IST and BST do not. */
    private static final Map<String, Integer> NAMED = Map.ofEntries(
            Map.entry("utc", 0),
            Map.entry("gmt", 0),
            Map.entry("wet", 0),
            Map.entry("west", 1),
            Map.entry("cet", 1),
            Map.entry("cest", 2),
            Map.entry("eet", 2),
            Map.entry("eest", 3),
            Map.entry("jst", 9),
            Map.entry("aest", 10),
            Map.entry("aedt", 11),
            Map.entry("est", -5),
            Map.entry("edt", -4),
            Map.entry("cdt", -5),
            Map.entry("mst", -7),
            Map.entry("mdt", -6),
            Map.entry("pst", -8),
            Map.entry("pdt", -7));

    public boolean hasOffset;
    public int offsetSeconds;
    /** Whether the zone has a name that only {@code --zone} can explain. */
    public boolean unknown;

    void clear() {
        hasOffset = false;
        offsetSeconds = 0;
        unknown = false;
    }

    boolean parse(TextCursor in) {
        if (in.atEnd()) {
            return true;
        }
        in.takeAny(" ");
        hasOffset = in.take('Z') || in.take('z');
        if (!hasOffset && Character.isLetter(in.peek(0))) {
            String name = in.word();
            Integer hours = NAMED.get(name);
            hasOffset = hours != null;
            offsetSeconds = hours == null ? 0 : hours * 3600;
            unknown = hours == null;
            if (unknown || offsetSeconds != 0) {
                return name.length() >= 3 && name.length() <= 5 && name.endsWith("t");
            }
        }
        int sign = in.take('+') ? 1 : in.take('-') || in.take('\u2212') ? -1 : 0;
        if (sign != 0 && !offset(in, sign)) {
            return false;
        }
        // After an offset, a name adds nothing: +01:00[Europe/Oslo], GMT+0100 (CET), +0100 CET.
        if (hasOffset && !in.atEnd()) {
            in.takeAny(" ");
            return in.takeRest('[', ']')
                    || in.takeRest('(', ')')
                    || in.isDigit(0)
                    || (sign != 0 && in.word().length() >= 3);
        }
        return true;
    }

    private boolean offset(TextCursor in, int sign) {
        boolean compact = in.digitsAhead() == 4;
        int hours = compact ? in.number(2) : in.number(1, 2);
        int minutes = compact || in.take(':') ? in.number(2) : 0;
        hasOffset = true;
        offsetSeconds = sign * (hours * 3600 + minutes * 60);
        return hours >= 0 && hours <= 18 && minutes >= 0 && minutes < 60;
    }
}
