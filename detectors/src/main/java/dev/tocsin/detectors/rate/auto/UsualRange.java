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
    private static final double SLACK = 0.25;
    /** Two days of slots: enough for the usual reach to span the cycle. */
    private static final int MEMORY = 2 * HalfHourSlots.PER_DAY;
    /** Routine slots count this little towards the usual reach, which so stays near the median. */
    private static final double ROUTINE_WEIGHT = 0.25;
    /** The slots that the width is smoothed over: two hours. */
    private static final int WIDTH_MEMORY = 4;
    /** A value within this share of the range from one of its ends is at that end. */
    private static final double EDGE = 0.01;

    private static final double ROUNDING = 1e-6;

    private float high = Float.NaN;
    private float low = Float.NaN;
    private float up;
    private float down;
    private boolean routine;
    private boolean undecided;

    private float usualUp;
    private float usualDown;
    private int seen;
    private float width = 1;

    /** Moves to a slot. {@code daily} is its usual level on any day, and {@code middle} that on this day of the week. */
    void look(SlotHistory history, long slot, double level, double daily, double middle, double scatter, double noise) {
        double highest = history.daily(slot, SlotHistory.Part.HIGHEST, level);
        double lowest = history.daily(slot, SlotHistory.Part.LOWEST, level);
        undecided = history.isUnconfirmed(slot);
        if (undecided) {
            highest = Math.max(highest, level);
            lowest = Math.min(lowest, level);
        }
        int weeks = history.weeksSeen(slot);
        if (weeks >= 2) {
            boolean unlikeOtherDays = Math.abs(middle - daily) > SIGNIFICANT * Math.max(scatter, noise)
                    && stoodOutForHours(history, slot - HalfHourSlots.PER_WEEK, scatter, noise);
            double weeklyHigh = history.weekly(slot, SlotHistory.Part.HIGHEST, highest);
            double weeklyLow = history.weekly(slot, SlotHistory.Part.LOWEST, lowest);
            highest = unlikeOtherDays ? weeklyHigh : Math.max(highest, weeklyHigh);
            lowest = unlikeOtherDays ? weeklyLow : Math.min(lowest, weeklyLow);
        } else if (weeks == 1 && stoodOutForHours(history, slot - HalfHourSlots.PER_WEEK, scatter, noise)) {
            // It may have been a weekend or an outage. Until a second week tells, either level is normal.
            undecided = true;
            highest = Math.max(highest, history.read(slot - HalfHourSlots.PER_WEEK, SlotHistory.Part.HIGHEST));
            lowest = Math.min(lowest, history.read(slot - HalfHourSlots.PER_WEEK, SlotHistory.Part.LOWEST));
        }
        high = (float) highest;
        low = (float) lowest;
        routine = false;
        if (!Double.isNaN(highest + middle)) {
            judge(Math.max(0, highest - middle), Math.max(0, middle - lowest), noise);
        }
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
        double relative = usualUp + usualDown > 0 ? (up + down) / (usualUp + usualDown) : 1;
        width += (float) (Math.max(1, Math.min(WIDE, relative)) - width) / WIDTH_MEMORY;
        routine = undecided || up > wideUp || down > wideDown;
        if (!undecided) {
            seen = Math.min(seen + 1, MEMORY);
            usualUp = learned(usualUp, up, wideUp);
            usualDown = learned(usualDown, down, wideDown);
        }
    }

    private float learned(float usual, double reach, double wide) {
        double weight = reach > wide && seen * ROUTINE_WEIGHT > 1 ? ROUTINE_WEIGHT : 1;
        return (float) (usual + (Math.min(reach, wide) - usual) * weight / seen);
    }

    boolean isRoutine() {
        return routine;
    }

    /** How many times as wide as usual the range is around this time, from 1 to 2. */
    double width() {
        return width;
    }

    /** Whether history leaves two levels open for this half hour. */
    boolean isUndecided() {
        return undecided;
    }

    /** How far a routine burst or dip goes in this direction; 0 if the half hour is only somewhat wide. */
    double burst(int direction) {
        double reach = direction > 0 ? up : down;
        return routine && reach > WIDE * WIDE * (direction > 0 ? usualUp : usualDown) ? reach : 0;
    }

    /** The point of a routine half hour's range that is nearest to a value. The range takes in {@code usual}. */
    double nearest(double value, double usual) {
        return Math.max(Math.min(low - SLACK * down, usual), Math.min(Math.max(high + SLACK * up, usual), value));
    }

    /** Whether a value is above all that is usual at this time, if anything is known of it. */
    boolean isAbove(double value) {
        return Float.isNaN(high) || value > high;
    }

    /** Whether a value is where the series usually idles or saturates at this time, so that repeating it is no news. */
    boolean isAtAnEnd(double value) {
        double tolerance = EDGE * (high - low) + ROUNDING * (1 + value);
        return Math.abs(value - low) <= tolerance || Math.abs(value - high) <= tolerance;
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
        routine = fields.of(routine);
        undecided = fields.of(undecided);
        usualUp = fields.of(usualUp);
        usualDown = fields.of(usualDown);
        seen = fields.of(seen);
        width = fields.of(width);
    }
}
