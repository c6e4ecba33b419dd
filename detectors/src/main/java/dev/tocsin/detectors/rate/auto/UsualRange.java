package dev.tocsin.detectors.rate.auto;

import dev.tocsin.detectors.state.Fields;

/**
 * The range that is usual in the present half hour. Where it is far wider than at other times, as in a nightly backup
 * or on a steep ramp, no single level describes the series. The half hour is then <em>routine</em>: a sample counts
 * only by how far it lies outside the range.
 */
final class UsualRange {
    /** A half hour is routine if it reaches this many times as far from its middle as most do. */
    private static final double WIDE = 2;
    /** Within this many standard deviations a reach, or a difference between days, is noise. */
    private static final double SIGNIFICANT = 3;
    /** A job varies from night to night, so its range is widened by this share. */
    static final double SLACK = 0.25;
    /** Two days of slots: enough for the usual reach to span the cycle. */
    private static final int MEMORY = 2 * HalfHourSlots.PER_DAY;
    /** Routine slots count this little towards the usual reach, which so stays near the median. */
    private static final double ROUTINE_WEIGHT = 0.25;
    /** A value within this share of the range from one of its ends is at that end. */
    private static final double EDGE = 0.01;

    private static final double ROUNDING = 1e-6;

    private float high = Float.NaN;
    private float low = Float.NaN;
    private float up;
    private float down;
    private boolean scheduled;
    private boolean undecided;

    private float usualUp;
    private float usualDown;
    private int seen;

    /** Moves to a slot. {@code daily} is its usual level on any day, and {@code middle} that on this day of the week. */
    void look(
            SlotHistory history,
            long slot,
            double level,
            double daily,
            double middle,
            double scatter,
            RateNoise rateNoise) {
        double noise = rateNoise.ofSteps();
        double highest = history.daily(slot, SlotHistory.Part.HIGHEST, level);
        double lowest = history.daily(slot, SlotHistory.Part.LOWEST, level);
        double dailyHigh = highest;
        double dailyLow = lowest;
        int weeks = history.weeksSeen(slot);
        if (weeks >= 2) {
            boolean unlikeOtherDays = Math.abs(middle - daily) > SIGNIFICANT * Math.max(scatter, noise)
                    && stoodOutForHours(history, slot - HalfHourSlots.PER_WEEK, scatter, noise);
            double weeklyHigh = history.weekly(slot, SlotHistory.Part.HIGHEST, highest);
            double weeklyLow = history.weekly(slot, SlotHistory.Part.LOWEST, lowest);
            highest = unlikeOtherDays ? weeklyHigh : Math.max(highest, weeklyHigh);
            lowest = unlikeOtherDays ? weeklyLow : Math.min(lowest, weeklyLow);
        }
        scheduled = false;
        if (!Double.isNaN(highest + middle)) {
            judge(Math.max(0, highest - middle), Math.max(0, middle - lowest), rateNoise.aboutUsual());
        }
        undecided = history.isUnconfirmed(slot) || history.isUnconfirmedWeekly(slot);
        if (undecided) {
            highest = Math.max(Math.max(highest, dailyHigh), level);
            lowest = Math.min(Math.min(lowest, dailyLow), level);
        } else if (weeks == 1 && stoodOutForHours(history, slot - HalfHourSlots.PER_WEEK, scatter, noise)) {
            // It may have been a weekend or an outage. Until a second week tells, either level is normal.
            undecided = true;
            highest = Math.max(highest, history.read(slot - HalfHourSlots.PER_WEEK, SlotHistory.Part.HIGHEST));
            lowest = Math.min(lowest, history.read(slot - HalfHourSlots.PER_WEEK, SlotHistory.Part.LOWEST));
        }
        high = (float) highest;
        low = (float) lowest;
    }

    /** Whether the slot is in or beside a stretch of two hours that was unlike the same time on other days. */
    private static boolean stoodOutForHours(SlotHistory history, long slot, double scatter, double noise) {
        double least = Math.max(SIGNIFICANT * Math.min(scatter, noise), noise / 2);
        for (long first = slot - 5; first <= slot + 1; first += 3) {
            if (history.read(slot, SlotHistory.Part.MEAN) >= 0
                    && Math.abs(history.standing(first)) > least
                    && Math.abs(history.standing(first + 4)) > least) {
                return true;
            }
        }
        return false;
    }

    private void judge(double reachUp, double reachDown, double noise) {
        up = (float) reachUp;
        down = (float) reachDown;
        double wideUp = Math.max(WIDE * usualUp, SIGNIFICANT * noise);
        double wideDown = Math.max(WIDE * usualDown, SIGNIFICANT * noise);
        scheduled = up > wideUp || down > wideDown;
        seen = Math.min(seen + 1, MEMORY);
        usualUp = learned(usualUp, up, wideUp);
        usualDown = learned(usualDown, down, wideDown);
    }

    private float learned(float usual, double reach, double wide) {
        double weight = reach > wide && seen * ROUTINE_WEIGHT > 1 ? ROUTINE_WEIGHT : 1;
        return (float) (usual + (Math.min(reach, wide) - usual) * weight / seen);
    }

    private boolean isRoutine() {
        return scheduled || (undecided && !Float.isNaN(high));
    }

    /** Whether history leaves two levels open for this half hour. */
    boolean isUndecided() {
        return undecided;
    }

    /** The top of the range if that comes from a schedule; otherwise the usual level. */
    double scheduledTop(double usual) {
        return scheduled && !undecided ? top(usual) : scheduled ? usual + (1 + SLACK) * up : usual;
    }

    double scheduledBottom(double usual) {
        return scheduled && !undecided ? bottom(usual) : scheduled ? usual - (1 + SLACK) * down : usual;
    }

    /** The top of the range, which takes in the usual level and is no more unless the half hour is routine. */
    double top(double usual) {
        return isRoutine() ? Math.max(high + SLACK * up, usual) : usual;
    }

    double bottom(double usual) {
        return isRoutine() ? Math.min(low - SLACK * down, usual) : usual;
    }

    /** Whether a value is where the series usually idles or saturates at this time, so that repeating it is no news. */
    boolean isAtAnEnd(double value) {
        double tolerance = EDGE * (high - low) + ROUNDING * (1 + value);
        return Math.abs(value - low) <= tolerance || Math.abs(value - high) <= tolerance;
    }

    /** Whether the whole range lies above a value. */
    boolean isAbove(double value) {
        return low > value;
    }

    /** Whether the series usually keeps to one value at this time. */
    boolean isIdle() {
        return high - low <= ROUNDING * (1 + high);
    }

    void transfer(Fields fields) {
        high = fields.of(high);
        low = fields.of(low);
        up = fields.of(up);
        down = fields.of(down);
        scheduled = fields.of(scheduled);
        undecided = fields.of(undecided);
        usualUp = fields.of(usualUp);
        usualDown = fields.of(usualDown);
        seen = fields.of(seen);
        if (fields.version() == 1) {
            // A width that is no longer used.
            fields.of(0f);
        }
    }
}
