package dev.tocsin.traces.table.time;

import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.time.DateOrder;
import dev.tocsin.detectors.time.TimestampParser;
import dev.tocsin.traces.ReadLog;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/**
 * Settles the order of day, month and year from all of a table's dates. An order is out if it makes dates impossible.
 * Among those left, one wins if it alone lets the samples run on across midnight without a jump.
 */
final class DateOrderSniffer {
    /** Up to one date in this many may be a slip of the hand. */
    private static final int SLIPS = 100;

    private static final class Reading {
        final DateOrder order;
        long valid;
        long firstInvalidLine;
        long previous = TimestampParser.INVALID;
        long earliest = Long.MAX_VALUE;
        long latest = Long.MIN_VALUE;
        long longestStepInDay;
        long shortestStepOverMidnight = Long.MAX_VALUE;

        Reading(DateOrder order) {
            this.order = order;
        }

        void add(long time) {
            valid++;
            earliest = Math.min(earliest, time);
            latest = Math.max(latest, time);
            if (previous != TimestampParser.INVALID) {
                long step = Math.abs(time - previous);
                if (Math.floorDiv(time, TimestampParser.DAY) == Math.floorDiv(previous, TimestampParser.DAY)) {
                    longestStepInDay = Math.max(longestStepInDay, step);
                } else {
                    shortestStepOverMidnight = Math.min(shortestStepOverMidnight, step);
                }
            }
            previous = time;
        }

        boolean runsOverMidnight() {
            return shortestStepOverMidnight < TimestampParser.DAY && shortestStepOverMidnight <= 2 * longestStepInDay;
        }
    }

    private final Reading dayFirst = new Reading(DateOrder.DAY_FIRST);
    private final Reading monthFirst = new Reading(DateOrder.MONTH_FIRST);
    private final Reading yearFirst = new Reading(DateOrder.YEAR_FIRST);
    private final List<Reading> readings = List.of(dayFirst, monthFirst, yearFirst);
    private long possible;
    private long onlyDayFirst;
    private long onlyMonthFirst;
    private boolean differ;
    private boolean dotted = true;

    /** {@code openEnded} says that more dates will come, so that 05/05 alone settles nothing. */
    DateOrderSniffer(boolean openEnded) {
        differ = openEnded;
    }

    void add(TimestampParser stamp, long line) {
        if (stamp.order != null) {
            return;
        }
        long asDay = stamp.local(DateOrder.DAY_FIRST);
        long asMonth = stamp.local(DateOrder.MONTH_FIRST);
        long asYear = stamp.local(DateOrder.YEAR_FIRST);
        if (asDay == TimestampParser.INVALID
                && asMonth == TimestampParser.INVALID
                && asYear == TimestampParser.INVALID) {
            return;
        }
        possible++;
        differ |= asDay != asMonth;
        dotted &= stamp.dotted;
        onlyDayFirst += asMonth == TimestampParser.INVALID && asDay != TimestampParser.INVALID ? 1 : 0;
        onlyMonthFirst += asDay == TimestampParser.INVALID && asMonth != TimestampParser.INVALID ? 1 : 0;
        add(dayFirst, asDay, line);
        add(monthFirst, asMonth, line);
        add(yearFirst, asYear, line);
    }

    /** {@code place} and {@code cell} are those of the first date that needs the answer. */
    DateOrder settle(String place, String cell, ReadLog log) {
        List<Reading> smooth = readings.stream()
                .filter(reading -> reading.runsOverMidnight() && possible - reading.valid <= possible / SLIPS)
                .toList();
        long most = readings.stream().mapToLong(reading -> reading.valid).max().orElse(0);
        List<Reading> left = new ArrayList<>(
                smooth.size() == 1
                        ? smooth
                        : readings.stream()
                                .filter(reading -> reading.valid == most)
                                .toList());
        if (smooth.size() != 1
                && Math.min(onlyDayFirst, onlyMonthFirst) > Math.max(1, possible / SLIPS)
                && !left.contains(yearFirst)) {
            throw new InputException(place + ": the dates disagree: that on line " + monthFirst.firstInvalidLine
                    + " has the day first, and that on line " + dayFirst.firstInvalidLine
                    + " the month; correct them, or give --date-order day-first or month-first to skip the others");
        }
        // A short year comes first so seldom that it is considered only where the other orders scatter the dates.
        if (left.size() > 1 && left.contains(yearFirst) && !(span(yearFirst) < span(left.get(0)) / 20)) {
            left.remove(yearFirst);
        }
        if (left.contains(dayFirst) && (!differ || dotted)) {
            left.remove(monthFirst);
        }
        if (left.size() > 1 && possible > 0) {
            throw new InputException(place + ": " + Text.quote(cell)
                    + " can be read in more than one order, and no date"
                    + " in the file settles it; give --date-order "
                    + left.stream().map(reading -> reading.order.spelling()).collect(Collectors.joining(" or ")));
        }
        Reading chosen = left.get(0);
        if (possible > 0
                && readings.stream()
                        .anyMatch(other -> other != chosen
                                && other.valid >= chosen.valid
                                && (other != yearFirst || !chosen.runsOverMidnight())
                                && (differ || other == yearFirst))) {
            log.note(place + ": read dates like " + Text.quote(cell) + " as " + chosen.order.spelling()
                    + "; if that is wrong, give --date-order");
        }
        return chosen.order;
    }

    private static void add(Reading reading, long time, long line) {
        if (time != TimestampParser.INVALID) {
            reading.add(time);
        } else if (reading.firstInvalidLine == 0) {
            reading.firstInvalidLine = line;
        }
    }

    private static long span(Reading reading) {
        return reading.latest - reading.earliest;
    }
}
