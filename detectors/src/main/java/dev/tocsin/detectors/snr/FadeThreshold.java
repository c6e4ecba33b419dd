package dev.tocsin.detectors.snr;

import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.baseline.Gaussian;
import dev.tocsin.detectors.baseline.Limit;
import dev.tocsin.detectors.state.Fields;
import dev.tocsin.detectors.state.Pages;

/**
 * The threshold of one SNR statistic: a {@link Limit} that learns from fades but never from jamming. A packet-rate
 * peak that keeps coming back is a routine, whereas a jammer that keeps coming back is still a jammer.
 */
@Internal
public final class FadeThreshold {
    /** A fade, such as a person walking through the link, is over within this time. */
    public static final long LONGEST_FADE_MICROS = 3 * Micros.SECOND;

    /** Peaks count for this many times the budget, which is what it takes to know so rare a level. */
    private static final double BUDGETS_REMEMBERED = 4;

    private static final double FEWEST_REMEMBERED = 4096;
    private static final double MOST_REMEMBERED = 1e9;

    /** Every so many excursions let the history vouch for one more span of its own length. */
    private static final double EXCURSIONS_PER_SPAN = 64;

    /** A tail fitted to a few peaks errs both ways, and too low costs more alarms than too high saves. */
    private static final double CAUTION = 4;

    private static final double MOST_DOUBT = 1.5;

    private final Limit limit;
    private final int spacing;

    /** Peaks fewer than {@code spacing} samples apart are one excursion. */
    public FadeThreshold(Pages pages, int spacing) {
        this.limit = new Limit(pages.longs(Limit.PEAKS), 0, spacing);
        this.spacing = spacing;
    }

    /**
     * The factor that widens a limit of {@code z} standard deviations when those are an estimate. It is capped, because
     * Student's factor would blind a young link to any jammer.
     */
    public static double doubt(double z, double freedom) {
        return Math.min(MOST_DOUBT, Gaussian.widened(z, freedom) / z);
    }

    public double value() {
        return limit.value();
    }

    /** Takes the statistic at the link's {@code seen}-th sample. */
    public void observe(double statistic, long seen, boolean duringAlarms) {
        limit.observe(statistic, Limit.stamp(seen, 0), duringAlarms);
    }

    /** Ends a run of alarms, whose peak is learned only if it was harmless. */
    public void endAlarms(boolean harmless) {
        if (harmless) {
            limit.endExcursion();
        } else {
            limit.dropExcursion();
        }
    }

    /**
     * Sets the limit for one false alarm in {@code budget} samples. The peaks of a minute say little about a week, and
     * carried that far they would hide a jammer, so a short history is only taken a little past its own length.
     */
    public void review(double theory, long seen, double budget) {
        double memory = Math.min(MOST_REMEMBERED, Math.max(FEWEST_REMEMBERED, BUDGETS_REMEMBERED * budget));
        double vouched = seen * (1 + seen / (EXCURSIONS_PER_SPAN * spacing));
        limit.review(
                theory, Limit.stamp(seen, 0), Math.min((double) seen, memory), Math.min(CAUTION * budget, vouched));
    }

    public void transfer(Fields fields) {
        limit.transfer(fields);
    }
}
