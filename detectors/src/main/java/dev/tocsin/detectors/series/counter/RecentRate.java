package dev.tocsin.detectors.series.counter;

import dev.tocsin.detectors.state.Fields;

/**
 * What a counter's next rate is likely to be, by which its other readings are told apart. It follows a change at once,
 * and never decides whether one is an attack.
 */
final class RecentRate {
    /** In mean absolute deviations, which is about three standard ones. */
    private static final double DEVIATIONS = 3.75;

    private static final double LEAST_TOLERANCE = 0.05;
    private static final double FIRST_SCATTER = 0.1;
    private static final int MEMORY = 32;

    /** A rate is borne out by a next one that is at least this share of it. */
    private static final double BORNE_OUT = 0.25;

    private double rate;

    /** The mean distance of a rate from the one expected, as a share of the smaller. */
    private double scatter = FIRST_SCATTER;

    private int count;

    /** Takes a rate above zero. */
    void add(double next) {
        if (count > 0) {
            double distance = Math.max(next, rate) / Math.min(next, rate) - 1;
            boolean usual = isUsual(next);
            // A flood's edge is clipped, so that it does not pass for noise.
            scatter += (Math.min(distance, tolerance()) - scatter) / (count + 1);
            rate = usual ? rate / 2 + next / 2 : next;
        } else {
            rate = next;
        }
        count = Math.min(count + 1, MEMORY);
    }

    /** The rates so far were wrong by this factor. */
    void scale(double factor) {
        rate *= factor;
    }

    void forget() {
        count = 0;
        rate = 0;
        scatter = FIRST_SCATTER;
    }

    /** How many rates it rests on, up to a bound. */
    int count() {
        return count;
    }

    /** 0 while none is known. */
    double expected() {
        return rate;
    }

    double highest() {
        return rate * (1 + tolerance());
    }

    double lowest() {
        return rate / (1 + tolerance());
    }

    private double tolerance() {
        return Math.max(LEAST_TOLERANCE, DEVIATIONS * scatter);
    }

    /** Whether two polls' packets would pass for one's, so that a step's size says nothing of its length. */
    boolean isErratic() {
        return tolerance() > 1;
    }

    boolean isUsual(double candidate) {
        return isAnyUsual(candidate, candidate);
    }

    boolean isAnyUsual(double from, double to) {
        return count > 0 && from <= highest() && to >= lowest();
    }

    /** Whether the rate after a doubtful one shows the same change. */
    boolean bearsOut(double doubtful, double next) {
        if (count == 0) {
            return next >= BORNE_OUT * doubtful && doubtful >= BORNE_OUT * next;
        }
        double halfway = Math.sqrt(doubtful) * Math.sqrt(rate);
        return doubtful > rate
                ? next > Math.max(highest(), Math.max(halfway, BORNE_OUT * doubtful))
                : next < Math.min(lowest(), halfway);
    }

    void transfer(Fields fields) {
        rate = fields.of(rate);
        scatter = fields.of(scatter);
        count = fields.of((byte) count);
    }
}
