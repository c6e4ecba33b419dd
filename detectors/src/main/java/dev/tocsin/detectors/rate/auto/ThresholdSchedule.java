package dev.tocsin.detectors.rate.auto;

import dev.tocsin.detectors.Budget;
import dev.tocsin.detectors.baseline.Cadence;
import dev.tocsin.detectors.baseline.Peaks;
import dev.tocsin.detectors.state.Fields;

/** Decides when what a series has learned becomes its thresholds, and how much of its history counts. */
final class ThresholdSchedule {
    /** The memory of the recent level: ten times the delay of Shiryaev-Roberts, so that a shift is found before it is followed. */
    static final int RECENT = 256;

    /** Thresholds are reviewed once in so many samples. */
    private static final int REVIEW = 32;
    /** Peaks count for eight weeks, or for this many samples if that is longer. */
    private static final int SHORTEST_HISTORY = 4096;

    private static final double HISTORY_DAYS = 56;
    /** It takes a week and a day for the profile to have seen every time of the week. */
    private static final double MISFIT_DAYS = 8;

    private static final double DAY_SECONDS = 86_400;

    private final Budget budget;
    private final Cadence cadence;
    private final NoiseEstimator noise;
    private final SeasonalProfile profile;
    private final StatisticBank bank;

    private int sinceReview;
    private boolean cyclesLearned;

    ThresholdSchedule(
            Budget budget, Cadence cadence, NoiseEstimator noise, SeasonalProfile profile, StatisticBank bank) {
        this.budget = budget;
        this.cadence = cadence;
        this.noise = noise;
        this.profile = profile;
        this.bank = bank;
    }

    /** Counts a sample, and reviews the thresholds if it is time. */
    void tick(long samples, OpenChange episode) {
        if ((++sinceReview >= REVIEW && !isEvidenceBuilding()) || episode.hasJustClosed()) {
            if (!episode.isOpen()) {
                bank.settle();
            }
            if (!cyclesLearned && profile.isCyclic()) {
                // Until now the cycle was taken for noise.
                cyclesLearned = true;
                doubt(1, REVIEW);
            }
            review(samples);
        }
    }

    /** Wide young thresholds take long to reach, and the recent level must not follow a shift meanwhile. */
    boolean holdsRecentLevel() {
        return sinceReview >= REVIEW && isYoung() && bank.suspicion(noise) >= 2 * ShiftRun.CALM;
    }

    /** Thresholds wait for a while if it is, or a shift would loosen its own. */
    private boolean isEvidenceBuilding() {
        return (sinceReview < RECENT && isYoung() && bank.suspicion(noise) >= ShiftRun.CALM)
                || (sinceReview < 2 * RECENT && bank.isDrifting());
    }

    /**
     * Whether a shift can move the estimates much before it is found. Finding it takes about 2 ln(budget) samples, and
     * what it adds to the variance of a mean grows with the square of that.
     */
    private boolean isYoung() {
        double delay = 2 * Math.log(budget.samples(cadence.seconds()));
        return noise.values() < 4 * delay * delay;
    }

    void start(RecentValues.Summary seen) {
        noise.start(seen);
        bank.start(seen.spread(), noise.positiveCorrelation(), seen.weight());
    }

    /** Runs the bank over the window, so that the bursts in it count as history. */
    void rehearse(RecentValues window, double centre, long samples) {
        review(samples);
        for (int i = 0; i < window.size(); i++) {
            double distance = window.get(i) - centre;
            bank.update(distance, distance, distance, 0, noise);
            bank.observe(Peaks.stamp(samples, StatisticBank.UNTAGGED), true, true);
            if ((i + 1) % (RecentValues.LENGTH / 4) == 0) {
                bank.settle();
            }
        }
        bank.clear();
        bank.settle();
        review(samples);
    }

    void review(long samples) {
        sinceReview = 0;
        noise.review(Math.max(0, profile.level()), cadence.seconds());
        // The peaks of a cyclic series' first days only show that its cycles were not yet known.
        double misfit = profile.isCyclic() ? Math.min(samples / 3.0, samplesIn(MISFIT_DAYS)) : 0;
        double span = Math.min(samples - misfit, Math.max(SHORTEST_HISTORY, samplesIn(HISTORY_DAYS)));
        bank.review(noise, budget.samples(cadence.seconds()), samples, span);
    }

    void doubt(double scale, int weight) {
        noise.doubt(scale, weight);
        bank.doubt(scale, weight);
    }

    double samplesIn(double days) {
        return days * DAY_SECONDS / cadence.seconds();
    }

    void transfer(Fields fields) {
        sinceReview = fields.of(sinceReview);
        cyclesLearned = fields.of(cyclesLearned);
    }
}
