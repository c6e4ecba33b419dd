package dev.tocsin.detectors.rate.auto;

import dev.tocsin.detectors.baseline.Gaussian;
import dev.tocsin.detectors.baseline.Peaks;
import dev.tocsin.detectors.baseline.Spread;
import dev.tocsin.detectors.state.Fields;
import dev.tocsin.detectors.state.Pages;
import java.util.Arrays;

/** The {@link RateStatistic statistics} of one series, and the thresholds by which they share its budget. */
final class StatisticBank {
    /** The tag of a peak that no routine can come to explain. The others are tagged with their half hour of the day. */
    static final int UNTAGGED = Peaks.LAST_TAG;

    /** The delay of Shiryaev-Roberts grows with its threshold, so its two sides get the largest shares: a sixth each. */
    private static final double SHIFT_SHARES = 6;
    /** The others are for changes that pass any threshold at once, so a small share costs them little. */
    private static final double OTHER_SHARES = 200;
    /** History sets the thresholds on real traffic, where one burst lifts many watches: they act like four. */
    private static final double HISTORY_SHARES = 4;
    /** History is kept until it should hold this many false alarms of each watch. More would only slow forgetting. */
    private static final double ALARMS_REMEMBERED = 4;
    /** One sample adds at most this many standard deviations to Shiryaev-Roberts, which is not there for spikes. */
    private static final double CLIP = 3;
    /** Above this, log(1 + eˣ) is x in single precision. */
    private static final double LARGE_LOG = 17;
    /** A poller that misses an update repeats a value once or twice. */
    private static final double SHORTEST_FLAT = 4;
    /** A routine explains the peaks at its time if it is about as high as they habitually are. */
    private static final double EXPLAINED = 0.8;

    private static final RateStatistic[] MEANS = {
        RateStatistic.SPIKE,
        RateStatistic.BURST,
        RateStatistic.SURGE,
        RateStatistic.SWELL,
        RateStatistic.DRIFT,
        RateStatistic.RECORD
    };
    private static final int RISE = RateStatistic.SHIFT.watch(1);
    private static final int DROP = RateStatistic.SHIFT.watch(-1);
    private static final int RECORD = RateStatistic.RECORD.watch(1);
    private static final int FLAT = RateStatistic.FLAT.watch(1);

    private final float[] values = new float[RateStatistic.WATCHES];
    private final Spread[] spreads = new Spread[MEANS.length];
    private final BankThresholds limits;

    StatisticBank(Pages pages) {
        limits = new BankThresholds(pages);
        Arrays.setAll(spreads, unused -> new Spread());
    }

    /** Takes a sample's distance from the recent, the usual and the overall level, and how often it has repeated. */
    void update(double recent, double usual, double overall, int repeats, NoiseEstimator noise) {
        for (RateStatistic mean : MEANS) {
            double next = mean == RateStatistic.RECORD ? overall : mean.isAgainstRecentLevel() ? recent : usual;
            double last = values[mean.watch(1)];
            set(mean, (float) (mean.window == 1 ? next : last + (next - last) / mean.window));
        }
        // R = (1 + R) exp(z - 1/2), where correlated samples each count as a part of one.
        double z = Math.max(-CLIP, Math.min(CLIP, recent / noise.value()));
        values[RISE] = (float) (logOfOnePlus(values[RISE]) + noise.independence() * (z - 0.5));
        values[DROP] = (float) (logOfOnePlus(values[DROP]) + noise.independence() * (-z - 0.5));
        values[FLAT] = repeats;
    }

    private void set(RateStatistic mean, float value) {
        values[mean.watch(1)] = value;
        values[mean.watch(-1)] = mean == RateStatistic.RECORD ? 0 : -value;
    }

    private static double logOfOnePlus(double log) {
        return log > LARGE_LOG ? log : Math.log(1 + Math.exp(log));
    }

    /** Notes the statistics' peaks, and gives the watch that is nearest its threshold or furthest past it. */
    int observe(int stamp, boolean recordCounts, boolean flatCounts) {
        int nearest = 0;
        double most = -1;
        for (int watch = 0; watch < RateStatistic.WATCHES; watch++) {
            if (values[watch] > 0) {
                double share = values[watch] / limits.observe(watch, values[watch], stamp);
                if (share > most && (watch != RECORD || recordCounts) && (watch != FLAT || flatCounts)) {
                    most = share;
                    nearest = watch;
                }
            }
        }
        return nearest;
    }

    double value(int watch) {
        return values[watch];
    }

    double limit(int watch) {
        return limits.value(watch);
    }

    boolean isAlarmed(int watch) {
        return values[watch] >= limits.value(watch);
    }

    /** The direction in which Shiryaev-Roberts has the more evidence. */
    int leaning() {
        return values[RISE] >= values[DROP] ? 1 : -1;
    }

    /** The logarithm of that evidence, counted in independent samples so that it means the same on any series. */
    double suspicion(NoiseEstimator noise) {
        return Math.max(values[RISE], values[DROP]) + Math.log(noise.independence());
    }

    /** Whether the longest mean is half way to a threshold. */
    boolean isDrifting() {
        int watch = RateStatistic.DRIFT.watch(values[RateStatistic.DRIFT.watch(1)] < 0 ? -1 : 1);
        return Math.abs(values[RateStatistic.DRIFT.watch(1)]) > limits.value(watch) / 2;
    }

    /** How far the level usually strays from the profile over a few hundred samples. */
    double wander() {
        return spreads[RateStatistic.DRIFT.watch(1) / 2].value();
    }

    /** Takes the present statistics as normal ones. */
    void learn(NoiseEstimator noise) {
        for (int i = 0; i < MEANS.length; i++) {
            spreads[i].learn(values[MEANS[i].watch(1)], noise.value(), noise.memory());
        }
    }

    /** Starts from spreads that noise of this size and correlation would give, as if learned from so many samples. */
    void start(double spread, double correlation, int samples) {
        for (int i = 0; i < MEANS.length; i++) {
            spreads[i].start(spread * MEANS[i].spread(correlation), samples);
        }
    }

    /** Scales the spreads, and trusts them only as if learned from so many samples. */
    void doubt(double scale, int samples) {
        for (Spread spread : spreads) {
            spread.start(scale * spread.value(), samples);
        }
    }

    /** Starts the statistics again, as after a change that is over. */
    void clear() {
        Arrays.fill(values, 0);
    }

    /** Adds the excursions that have ended to the history. */
    void settle() {
        for (int watch = 0; watch < RateStatistic.WATCHES; watch++) {
            limits.settle(watch, values[watch]);
        }
    }

    /** Leaves the present excursions out of the history. */
    void dropExcursions() {
        for (int watch = 0; watch < RateStatistic.WATCHES; watch++) {
            limits.drop(watch);
        }
    }

    /** Forgets the peaks with these tags if a routine of this size explains them, so that its like is found at other times. */
    void explain(int direction, double size, long tags) {
        if (size > EXPLAINED * limits.habit(RateStatistic.SPIKE.watch(direction))) {
            for (int watch = RateStatistic.SPIKE.watch(direction); watch < RECORD; watch += 2) {
                limits.forget(watch, tags);
            }
        }
    }

    /** Sets the thresholds for one false alarm in {@code budget} samples, from a history of at most {@code span}. */
    void review(NoiseEstimator noise, double budget, long sample, double span) {
        int now = Peaks.stamp(sample, 0);
        double share = budget * HISTORY_SHARES;
        double counted = Math.min(span, ALARMS_REMEMBERED * share);
        double z = Gaussian.limit(budget * OTHER_SHARES);
        for (int i = 0; i < MEANS.length; i++) {
            RateStatistic mean = MEANS[i];
            double spread = Math.max(spreads[i].value(), noise.value() * mean.spread(0));
            double theory = spread * Gaussian.widened(z, noise.freedom(mean.window));
            limits.review(mean.watch(1), theory, now, counted, share);
            limits.review(mean.watch(-1), theory, now, counted, share);
        }
        // The run length of Shiryaev-Roberts is at least its threshold, if the noise is known.
        double doubt = Math.min(10, Gaussian.widened(z, noise.values() * noise.independence() / 2) / z);
        double shift = Math.log(budget * SHIFT_SHARES) * doubt * doubt;
        // Where the level wanders by itself small shifts are commonplace, and get less of the budget.
        double rarer = share * Math.min(HISTORY_SHARES, 1 / noise.independence());
        limits.review(RISE, shift, now, counted, rarer);
        limits.review(DROP, shift, now, counted, rarer);
        // Twice the run that independent repeats would reach, since they come in clusters.
        double flat = 2 * Math.log(budget * OTHER_SHARES) / -Math.log(noise.chanceOfRepeat());
        limits.review(FLAT, Math.max(SHORTEST_FLAT, flat), now, counted, share);
    }

    void transfer(Fields fields) {
        for (int i = 0; i < MEANS.length; i++) {

            set(MEANS[i], fields.of(values[MEANS[i].watch(1)]));
            spreads[i].transfer(fields);
        }
        values[RISE] = fields.of(values[RISE]);
        values[DROP] = fields.of(values[DROP]);
        values[FLAT] = fields.of(values[FLAT]);
        limits.transfer(fields);
    }
}
