package dev.tocsin.detectors.time;

import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Micros;
import java.time.LocalDate;
import java.time.Month;
import java.time.Year;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A written date, time of day or both, split into its fields and refilled for the next. It is scanned by hand because
 * {@code DateTimeFormatter} would cost more than all the rest of a row, and needs the pattern in advance.
 */
@Internal
public final class TimestampParser {
    public static final long DAY = 86_400 * Micros.SECOND;
    public static final long INVALID = Long.MIN_VALUE;

    private static final int LONGEST = 100;

    /** In English, German, French, Spanish, Italian, Portuguese and Dutch, each name after a space. */
    private static final List<String> MONTHS = List.of(
            " january januari janvier jänner enero gennaio janeiro",
            " february februari février febrero febbraio fevereiro",
            " march märz mrz mars marzo março maart mrt",
            " april avril abril aprile",
            " mayo maio maggio mei",
            " june juni juin junio giugno junho",
            " july juli juillet julio luglio julho",
            " augustus août agosto",
            " september septembre septiembre settembre setembro",
            " october oktober octobre octubre ottobre outubro",
            " november novembre noviembre novembro",
            " december dezember décembre diciembre dicembre dezembro");

    private static final List<String> WEEKDAYS = List.of(" monday tuesday wednesday thursday friday saturday sunday");
    private static final Set<String> ORDINALS = Set.of("st", "nd", "rd", "th");

    /** The order of the date's fields where the writing shows it, or null as in 01/02/2026. */
    public @Nullable DateOrder order;

    public boolean hasDate;
    public boolean hasClock;
    /** Whether the date is written like 01.02.2026. */
    public boolean dotted;
    /** The time of day in microseconds. */
    public long clock;

    public final ZoneSuffix zone = new ZoneSuffix();

    private final TextCursor in = new TextCursor();
    private int first;
    private int second;
    private int third;
    private boolean shortYear;
    private int lastDate = -1;
    private long lastMidnight;

    public boolean parse(String text) {
        return parse(text.toCharArray(), 0, text.length());
    }

    public boolean parse(char[] text, int from, int to) {
        boolean bracketed = to - from > 2 && text[from] == '[' && text[to - 1] == ']';
        in.reset(text, bracketed ? from + 1 : from, bracketed ? to - 1 : to);
        hasDate = false;
        hasClock = false;
        dotted = false;
        clock = 0;
        zone.clear();
        if (to - from > LONGEST) {
            return false;
        } else if (plainIso(text, from, to)) {
            return true;
        }
        int digits = in.digitsAhead();
        if (digits > 0 && digits <= 2 && in.peek(digits) == ':') {
            order = DateOrder.YEAR_FIRST;
            return clock() && zone.parse(in) && in.atEnd();
        }
        hasDate = digits == 0 ? monthNameFirst() : numberFirst(digits);
        if (hasDate && !hasClock && !in.atEnd()) {
            boolean separated = in.take('T') || in.take('t') || in.take('_') || in.take(':') || in.takeAny(" ,-@");
            if (in.take("at ")) {
                in.takeAny(" ");
            }
            return separated && clock() && zone.parse(in) && in.atEnd();
        }
        return hasDate && in.atEnd();
    }

    /** The time on the clock as microseconds since 1970, or {@link #INVALID} if there is no such date in this order. */
    public long local(DateOrder assumed) {
        if (!hasDate) {
            return clock;
        }
        return switch (order == null ? assumed : order) {
            case DAY_FIRST -> local(third, second, first);
            case MONTH_FIRST -> local(third, first, second);
            case YEAR_FIRST -> order == null && !shortYear ? INVALID : local(first, second, third);
        };
    }

    private long local(int writtenYear, int month, int day) {
        int year = shortYear ? writtenYear + (writtenYear < 69 ? 2000 : 1900) : writtenYear;
        if (month < 1 || month > 12 || day < 1 || day > 31) {
            return INVALID;
        }
        int date = (year * 100 + month) * 100 + day;
        if (date != lastDate) {
            if (day > Month.of(month).length(Year.isLeap(year))) {
                return INVALID;
            }
            lastDate = date;
            lastMidnight = LocalDate.of(year, month, day).toEpochDay() * DAY;
        }
        return lastMidnight + clock;
    }

    /** The fast way for 2026-01-05T14:30:00, or with a space, and with at most a fraction and a Z after it. */
    private boolean plainIso(char[] text, int at, int to) {
        if (to - at < 19
                || text[at + 4] != '-'
                || text[at + 7] != '-'
                || text[at + 13] != ':'
                || text[at + 16] != ':'
                || (text[at + 10] != 'T' && text[at + 10] != ' ')) {
            return false;
        }
        int end = text[to - 1] == 'Z' ? to - 1 : to;
        int fraction = 0;
        if (end > at + 20 && text[at + 19] == '.') {
            for (int i = at + 20, place = 100_000; i < end; i++, place /= 10) {
                if (text[i] < '0' || text[i] > '9') {
                    return false;
                }
                fraction += (text[i] - '0') * place;
            }
        } else if (end != at + 19) {
            return false;
        }
        first = pair(text, at) * 100 + pair(text, at + 2);
        second = pair(text, at + 5);
        third = pair(text, at + 8);
        int hour = pair(text, at + 11);
        int minute = pair(text, at + 14);
        int seconds = pair(text, at + 17);
        if ((first | second | third | hour | minute | seconds) < 0 || hour > 23 || minute > 59 || seconds > 59) {
            return false;
        }
        order = DateOrder.YEAR_FIRST;
        shortYear = false;
        hasDate = true;
        hasClock = true;
        zone.hasOffset = end < to;
        clock = ((hour * 60L + minute) * 60 + seconds) * Micros.SECOND + fraction;
        return true;
    }

    /** Two digits as a number, or else something far below zero. */
    private static int pair(char[] text, int at) {
        int tens = text[at] - '0';
        int ones = text[at + 1] - '0';
        return (tens | ones | (9 - tens) | (9 - ones)) < 0 ? -100_000 : tens * 10 + ones;
    }

    private boolean numberFirst(int digits) {
        shortYear = false;
        order = DateOrder.YEAR_FIRST;
        if (digits == 8) {
            first = in.number(4);
            second = in.number(2);
            third = in.number(2);
            return !in.atEnd();
        } else if (digits > 4 || digits == 3) {
            return false;
        }
        first = in.number(digits);
        char separator = in.peek(0);
        if ((separator == '-' || separator == '/' || separator == '.') && in.isDigit(1)) {
            in.take(separator);
            second = in.number(1, 2);
            if (!in.take(separator)) {
                return false;
            }
            dotted = separator == '.';
            order = digits == 4 ? DateOrder.YEAR_FIRST : null;
        } else {
            skipOrdinal();
            in.takeAny(" -/.");
            second = position(MONTHS, in.word());
            in.takeAny(" -/.,");
            order = digits == 4 ? DateOrder.YEAR_FIRST : DateOrder.DAY_FIRST;
        }
        if (digits == 4) {
            third = in.number(1, 2);
            return second > 0 && third >= 0;
        }
        return second > 0 && year();
    }

    /** Jan 5, 2026; Mon, 5 Jan 2026; or the C library's Mon Jan 5 10:00:00 UTC 2026. */
    private boolean monthNameFirst() {
        String word = in.word();
        if (position(WEEKDAYS, word) > 0) {
            in.takeAny(" ,.");
            if (in.isDigit(0)) {
                return numberFirst(in.digitsAhead());
            }
            word = in.word();
        }
        order = DateOrder.MONTH_FIRST;
        first = position(MONTHS, word);
        in.takeAny(" -/.");
        second = in.number(1, 2);
        skipOrdinal();
        if (first <= 0 || second < 0 || !in.takeAny(" -/,")) {
            return false;
        } else if (in.peek(in.digitsAhead()) == ':') {
            if (!clock() || !zone.parse(in)) {
                return false;
            }
            in.takeAny(" ");
        }
        return year();
    }

    private boolean year() {
        int digits = in.digitsAhead();
        shortYear = digits == 2;
        third = digits == 2 || digits == 4 ? in.number(digits) : -1;
        return third >= 0;
    }

    private boolean clock() {
        int digits = in.digitsAhead();
        boolean compact = digits == 4 || digits == 6;
        int hour = compact ? in.number(2) : in.number(1, 2);
        int minute = 0;
        int seconds = 0;
        long fraction = 0;
        // 10.30.00 is a time, but 10.30 might be hours with a fraction.
        char separator = in.peek(0) == '.' && in.peek(3) == '.' ? '.' : ':';
        if (compact || in.take(separator)) {
            minute = in.number(2);
            if (compact ? digits == 6 : in.take(separator)) {
                seconds = in.number(2);
                if (in.isDigit(1) && (in.take('.') || in.take(','))) {
                    fraction = in.millionths();
                }
            }
        }
        if (hour < 0 || minute < 0 || minute > 59 || seconds < 0 || seconds > 60 || in.isDigit(0)) {
            return false;
        }
        if (!in.atEnd() && in.peek(0) != 'Z') {
            in.takeAny(" ");
            boolean afternoon = in.take("pm") || in.take("p.m.");
            if (afternoon || in.take("am") || in.take("a.m.")) {
                if (hour > 12) {
                    return false;
                }
                hour = hour % 12 + (afternoon ? 12 : 0);
            }
        }
        clock = ((hour * 60L + minute) * 60 + seconds) * Micros.SECOND + fraction;
        hasClock = true;
        return hour < 24 || clock == DAY;
    }

    private void skipOrdinal() {
        for (String ordinal : ORDINALS) {
            if (in.take(ordinal)) {
                return;
            }
        }
    }

    /** The place, from 1, of the only entry with a name that starts with this word of three or more letters; else 0. */
    private static int position(List<String> names, String word) {
        String start = " " + word;
        int found = 0;
        for (int i = 0; i < names.size() && word.length() >= 3; i++) {
            if (names.get(i).contains(start)) {
                if (found > 0) {
                    return 0;
                }
                found = i + 1;
            }
        }
        return found;
    }
}
