package dev.tocsin.traces.scoring;

import dev.tocsin.detectors.Budget;
import dev.tocsin.detectors.Text;
import java.util.OptionalDouble;
import org.apache.commons.math3.special.Gamma;
import org.jspecify.annotations.Nullable;

/**
 * The incidents that opened outside every label, against the budget.
 *
 * @param cleanSeconds the time watched outside warm-ups and labels, summed over the series
 * @param cleanSamples the samples judged in that time
 * @param budget the budget of each series, or null if the threshold was fixed
 * @param openSeconds the part of the clean time in which an incident was open, false or left over from an attack
 */
public record FalseIncidents(
        int count,
        double cleanSeconds,
        long cleanSamples,
        @Nullable Budget budget,
        double openSeconds) {
    /** A count that a detector exactly on budget reaches less often than this is over budget. */
    private static final double CHANCE = 0.05;

    /** A detector can keep any budget by never closing an incident. Past this share of the time it has not kept it. */
    private static final double MOST_OPEN = 0.5;

    /** False incidents that were open for no time to speak of. */
    public FalseIncidents(int count, double cleanSeconds, long cleanSamples, @Nullable Budget budget) {
        this(count, cleanSeconds, cleanSamples, budget, 0);
    }

    /** The share of the clean time in which an incident was open, from 0 to 1. */
    public double openShare() {
        return cleanSeconds > 0 ? openSeconds / cleanSeconds : 0;
    }

    /** That share for people, such as "2.5% of attack-free time". */
    public String describeOpenTime() {
        return Text.number(Math.rint(1000 * openShare()) / 10) + "% of attack-free time"
                + (openShare() > MOST_OPEN ? ", which is over any budget" : "");
    }

    /** The mean number that a detector exactly on budget would open. */
    public OptionalDouble allowed() {
        if (budget instanceof Budget.Time time) {
            return OptionalDouble.of(cleanSeconds / time.seconds());
        }
        return budget instanceof Budget.Samples samples
                ? OptionalDouble.of(cleanSamples / samples.count())
                : OptionalDouble.empty();
    }

    public Standing standing() {
        if (budget == null) {
            return Standing.NO_BUDGET;
        } else if (openShare() > MOST_OPEN) {
            return Standing.OVER;
        }
        double allowed = allowed().orElseThrow();
        if (count <= allowed) {
            return allowed < 1 ? Standing.TOO_SHORT : Standing.WITHIN;
        }
        // P(count, allowed) is the Poisson probability of at least this count.
        return Gamma.regularizedGammaP(count, allowed) < CHANCE ? Standing.OVER : Standing.WITHIN_CHANCE;
    }

    /** What follows the count for people: "in 20 days of attack-free watching; the budget ...". */
    public String describe() {
        String watched = "in " + Text.seconds(cleanSeconds) + " of attack-free watching";
        if (budget == null) {
            return watched;
        }
        double allowed = allowed().orElseThrow();
        String mean = allowed < 0.01 ? "under 0.01" : Text.number(Math.rint(allowed * 100) / 100);
        return watched + "; the budget (" + budget + " for each series) allows " + mean;
    }

    /** How the count compares with the budget. */
    public enum Standing {
        WITHIN("within", "within budget"),
        TOO_SHORT("too-short", "too short a trace to test the budget"),
        WITHIN_CHANCE("within-chance", "above budget, but within chance"),
        OVER("over", "over budget"),
        NO_BUDGET("no-budget", "a fixed threshold has no budget");

        private final String id;
        private final String words;

        Standing(String id, String words) {
            this.id = id;
            this.words = words;
        }

        /** Its name in JSON. */
        public String id() {
            return id;
        }

        public String words() {
            return words;
        }
    }
}
