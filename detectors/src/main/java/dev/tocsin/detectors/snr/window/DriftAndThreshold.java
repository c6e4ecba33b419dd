package dev.tocsin.detectors.snr.window;

import dev.tocsin.detectors.baseline.Cadence;
import dev.tocsin.detectors.baseline.Gaussian;
import dev.tocsin.detectors.baseline.Spread;
import dev.tocsin.detectors.snr.FadeThreshold;
import dev.tocsin.detectors.state.Fields;
import dev.tocsin.detectors.state.Pages;

/**
 * The drift and threshold of one of the paper's detectors on one link: as given, or else learned from its metric.
 *
 * <p>The drift is two standard deviations above the metric's mean. The threshold is the larger of what the statistic's
 * past peaks demand and what Gaussian theory needs for the budget. For a sum whose steps have the mean -k and the
 * long-run variance v, that is v ln(budget) / 2k. A short fall is a fade, and its peak is learned. Nothing is
 * learned from a longer one that raised an alarm, nor until it has left the long window.
 */
final class DriftAndThreshold {
    private static final int REVIEW_EVERY = 32;
    private static final double DRIFT_SPREADS = 2;
    private static final double LEAST_SPREAD_DB = 0.3;
    private static final double LEAST_LOSS_DB = 1;

    /** The long-run variance is read from a mean over this many short windows. */
    private static final int SMOOTHED_WINDOWS = 4;

    private static final int LONG_WINDOWS_REMEMBERED = 64;

    private final WindowModel model;

    /** Peaks fewer than this many frames apart belong together. */
    private final int spacing;

    private final Cadence reviews = new Cadence();
    private final Spread spread = new Spread();
    private final Spread smoothedSpread = new Spread();
    private final Spread snrSpread = new Spread();
    private final FadeThreshold limit;

    private long frames;
    private long learned;
    private double mean;
    private double smoothed;
    private double levelDb;
    private double drift = Float.MAX_VALUE;

    /** The sum as it would be with no restart after an alarm, which shows how high a fade takes it. */
    private double unbrokenSum;

    /** The frames until learning goes on after an alarm. */
    private int holding;

    private long firstAlarmFrame;
    private long firstAlarmMicros;
    private boolean lasting;

    /** How far SNR lies below its usual level, smoothed. The alarms stop once the long window has got used to that. */
    private double lossDb;

    private double deepestLossDb;

    DriftAndThreshold(WindowModel model, Pages pages) {
        this.model = model;
        this.spacing = SMOOTHED_WINDOWS * model.shortWindow() + model.longWindow() / 4;
        this.limit = new FadeThreshold(pages, spacing);
    }

    double drift() {
        return Double.isNaN(model.drift()) ? drift : model.drift();
    }

    double threshold() {
        return Double.isNaN(model.threshold()) ? limit.value() : model.threshold();
    }

    /** The link's usual SNR. */
    double levelDb() {
        return levelDb;
    }

    /** The spread of the short window's mean SNR. */
    double spreadDb() {
        return snrSpread.value();
    }

    void learn(long time, double metric, double recentDb, boolean alarm) {
        lossDb += (levelDb - recentDb - lossDb) / (SMOOTHED_WINDOWS * model.shortWindow());
        if (alarm || isStillLow()) {
            hold(time);
        }
        unbrokenSum = Math.max(0, unbrokenSum + metric - drift());
        double statistic = model.cumulative() ? unbrokenSum : metric;
        if (frames >= REVIEW_EVERY) {
            limit.observe(statistic, frames, holding > 0);
        }
        if (holding == 0) {
            learnSpreads(metric, recentDb);
        } else if (--holding == 0) {
            limit.endAlarms(!lasting);
            unbrokenSum = 0;
        }
        if (++frames % REVIEW_EVERY == 0) {
            reviews.observe(time);
            review();
        }
    }

    /** Whether SNR has stayed down since an alarm. */
    boolean isStillLow() {
        return holding > 0
                && lossDb > Math.max(LEAST_LOSS_DB, deepestLossDb / 2)
                && frames - firstAlarmFrame < memory();
    }

    private void hold(long time) {
        if (holding == 0) {
            deepestLossDb = 0;
            firstAlarmFrame = frames;
            firstAlarmMicros = time;
        }
        deepestLossDb = Math.max(deepestLossDb, lossDb);
        lasting = time - firstAlarmMicros > FadeThreshold.LONGEST_FADE_MICROS;
        holding = lasting ? model.longWindow() : spacing;
    }

    private double memory() {
        return (double) LONG_WINDOWS_REMEMBERED * model.warmUp();
    }

    private void learnSpreads(double metric, double recentDb) {
        double memory = memory();
        double weight = 1 / Math.min((double) ++learned, memory);
        double floor = leastSpread();
        double reach = learned <= REVIEW_EVERY ? Double.MAX_VALUE : 4 * Math.max(floor, spread.value());
        double deviation = Math.max(-reach, Math.min(reach, metric - mean));
        mean += deviation * weight;
        levelDb += (recentDb - levelDb) / Math.min(learned, model.longWindow());
        if (learned > 1) {
            smoothed += (deviation - smoothed) / (SMOOTHED_WINDOWS * model.shortWindow());
            spread.learn(deviation, floor, memory);
            smoothedSpread.learn(smoothed, floor, memory);
            snrSpread.learn(recentDb - levelDb, LEAST_SPREAD_DB, memory);
        }
    }

    private double leastSpread() {
        return LEAST_SPREAD_DB * model.metric().perDb(levelDb);
    }

    private void review() {
        double budget = model.budget().samples(reviews.seconds() / REVIEW_EVERY);
        double sigma = Math.max(leastSpread(), spread.value());
        double z = Gaussian.limit(budget);
        double doubt = FadeThreshold.doubt(z, spread.values() / model.shortWindow());
        drift = mean + DRIFT_SPREADS * sigma;
        double theory = mean + z * doubt * sigma;
        if (model.cumulative()) {
            double slow = smoothedSpread.value();
            double variance = Math.max(
                    sigma * sigma * model.shortWindow(), slow * slow * 2 * SMOOTHED_WINDOWS * model.shortWindow());
            theory = doubt * doubt * variance * Math.log(budget) / (2 * Math.max(drift() - mean, sigma / 2));
        }
        limit.review(theory, frames, budget);
    }

    void transfer(Fields fields) {
        reviews.transfer(fields);
        spread.transfer(fields);
        smoothedSpread.transfer(fields);
        snrSpread.transfer(fields);
        limit.transfer(fields);
        frames = fields.of(frames);
        learned = fields.of(learned);
        mean = fields.of(mean);
        smoothed = fields.of(smoothed);
        levelDb = fields.of(levelDb);
        drift = fields.of(drift);
        unbrokenSum = fields.of(unbrokenSum);
        holding = fields.of(holding);
        firstAlarmFrame = fields.of(firstAlarmFrame);
        firstAlarmMicros = fields.of(firstAlarmMicros);
        lasting = fields.of(lasting);
        lossDb = fields.of(lossDb);
        deepestLossDb = fields.of(deepestLossDb);
    }
}
