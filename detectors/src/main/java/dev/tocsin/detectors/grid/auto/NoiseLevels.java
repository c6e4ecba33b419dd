package dev.tocsin.detectors.grid.auto;

import dev.tocsin.detectors.grid.residual.ResidualCovariance;
import dev.tocsin.detectors.grid.residual.ResidualSpace;
import dev.tocsin.detectors.state.Fields;
import dev.tocsin.detectors.state.PagedFloats;
import dev.tocsin.detectors.state.Pages;

/**
 * What one series has shown of its noise, in units of the stated or fitted level: each meter's variance about its mean,
 * and the level, scatter and autocorrelation of all meters together.
 *
 * <p>A meter's variance is drawn towards the common one as far as the meters have proved alike (empirical Bayes), so
 * a grid of like meters is known after a few samples and one odd meter is still allowed for. What remains uncertain
 * raises the variance as Student's law would. A constant bias changes no variance, so it is never learned away.
 */
final class NoiseLevels {
    /** A stated noise level may be too low by this factor. Residuals beyond that are wrong from the first sample. */
    static final double TOLERANCE = 3;

    static final int FEWEST_SAMPLES = 8;
    private static final int FEWEST_FOR_MEANS = 30;
    private static final double MEMORY = 4096;
    private static final double SHORTEST_MEMORY = 32;

    /** The relative standard error that the level may have: a small part of the least rise that is sought. */
    private static final double LEVEL_ERROR = 0.015;
    /** Scatter and autocorrelation count once they are this many standard errors above those of white noise. */
    private static final double SIGNIFICANT = 2;

    private static final double MOST_AUTOCORRELATION = 0.99;
    private static final int COUNT = 0;
    private static final int MEAN = 1;
    private static final int VARIANCE = 2;
    private static final int LAST = 3;
    private static final int WIDTH = 4;

    private final PagedFloats meters;
    private final boolean stated;
    private boolean learnsMeans;
    private double samples;
    private double pooled;
    /** The variance of the meters' relative variances, beyond what sampling gives. */
    private double unlikeness;
    /** The mean of the weighted mean square: lately, and over as long as the meters' variances. */
    private double level;

    private double longLevel;

    /** The mean square of the level's distance from the long one, as a share of it, beyond what sampling gives. */
    private double wander;
    /** The variance of the weighted mean square, over that of its χ² law. */
    private double scatter;

    private double lagged;
    private double squares;

    // Set by prepare, and not state.
    private double threshold;
    private double borrowed;
    private double mostDegrees;
    private double least;
    private double rise;
    private double persistence;
    private double cautiousFor;
    private double caution;

    NoiseLevels(Pages pages, int capacity, boolean stated) {
        meters = pages.floats(capacity * WIDTH);
        this.stated = stated;
    }

    /** Starts from the history of the space, if it has one. */
    void start(ResidualSpace space) {
        ResidualCovariance.History history = space.history();
        learnsMeans |= history != null;
        samples = history == null ? 0 : Math.min(MEMORY, history.samples());
        pooled = 1;
        unlikeness = 0;
        level = 1 + 2 / Math.max(FEWEST_SAMPLES, samples);
        longLevel = level;
        wander = 0;
        scatter = history == null ? 1 : Math.max(1, space.degrees() / history.degrees());
        lagged = history == null ? 0 : history.autocorrelation();
        squares = 1;
        for (int at = 0; at < space.names().size() * WIDTH; at++) {
            meters.set(at, history == null ? 0 : at % WIDTH == COUNT ? samples : at % WIDTH == VARIANCE ? 1 : 0);
        }
    }

    void expectOffsets(boolean expected) {
        learnsMeans = expected;
    }

    boolean canJudge() {
        return learnsMeans ? samples >= FEWEST_FOR_MEANS : stated || isLearned();
    }

    boolean isLearned() {
        return samples >= FEWEST_SAMPLES;
    }

    double samples() {
        return samples;
    }

    /** The variance of the error in a learned mean; 0 if means are taken as 0. */
    double meanError() {
        return learnsMeans ? 1 / samples : 0;
    }

    double mean(int meter) {
        return learnsMeans ? meters.get(meter * WIDTH + MEAN) : 0;
    }

    /** Works out what all meters share in this sample, for tests with a threshold of this many nats. */
    void prepare(ResidualSpace space, double nats) {
        boolean fitted = space.history() != null;
        double correlation = autocorrelation(space);
        threshold = nats;
        // A fitted deviation is the meter's own, with its own error, so the others say nothing about it.
        borrowed = fitted || !isLearned()
                ? 0
                : 2 / (Math.max(0, unlikeness) + 2 / (samples - 1) * Math.sqrt(2.0 / space.degrees()));
        mostDegrees = (samples - 1) * space.degrees();
        least = fitted ? 0.25 : stated ? 0.01 : 1e-6;
        rise = Math.max(1, level / Math.max(least, longLevel)) * allowance();
        persistence = (1 + correlation) / (1 - correlation);
        cautiousFor = -1;
    }

    /** The best estimate of a meter's variance in the long run. */
    double variance(int meter) {
        double own = ownDegrees(meter);
        return own == 0 ? pooled : (borrowed * pooled + own * meters.get(meter * WIDTH + VARIANCE)) / (borrowed + own);
    }

    /** A meter's variance as a multiple of the common one, where the meters are known well enough to say. */
    double relative(double variance) {
        return borrowed > 0 ? Math.max(least, variance) / Math.max(least, pooled) : 1;
    }

    /** The deviation that makes the residual of a meter with this variance safe to hold against the threshold. */
    double safeDeviation(int meter, double variance) {
        double own = ownDegrees(meter);
        if (own != cautiousFor) {
            cautiousFor = own;
            caution = student(threshold, Math.max(1, Math.min(borrowed + own, mostDegrees)))
                    * (learnsMeans ? 1 + 1 / (own + 1) : 1);
        }
        return Math.sqrt(held(variance * rise * caution) * persistence);
    }

    private double ownDegrees(int meter) {
        return Math.max(0, meters.get(meter * WIDTH + COUNT) - 1);
    }

    /** Whether the meter has been seen often enough to be tested. */
    boolean knows(int meter) {
        return !learnsMeans || meters.get(meter * WIDTH + COUNT) >= FEWEST_SAMPLES;
    }

    /** The normal level of the weighted mean square. */
    double level() {
        return held(level * allowance());
    }

    /** A level that has wandered may be two of its standard deviations ahead of its estimate. */
    private double allowance() {
        return 1 + 2 * Math.sqrt(Math.max(0, wander));
    }

    /** The number of samples behind the level: enough for {@link #LEVEL_ERROR} and no more, so that it follows a drift. */
    double levelSamples(ResidualSpace space) {
        return Math.min(
                samples,
                Math.max(SHORTEST_MEMORY, 2 / (space.degrees() * independence(space) * LEVEL_ERROR * LEVEL_ERROR)));
    }

    /** The share of their number that the residuals are worth as independent degrees of freedom. */
    double independence(ResidualSpace space) {
        double error = Math.sqrt((2 + 12.0 / space.degrees()) / Math.max(1, samples));
        double correlation = autocorrelation(space);
        return (isLearned() && scatter > 1 + SIGNIFICANT * error ? 1 / scatter : 1)
                * (1 - correlation * correlation)
                / (1 + correlation * correlation);
    }

    private double autocorrelation(ResidualSpace space) {
        double correlation = lagged / squares;
        return isLearned() && correlation > SIGNIFICANT / Math.sqrt(samples * space.degrees())
                ? Math.min(MOST_AUTOCORRELATION, correlation)
                : 0;
    }

    /** Keeps a variance within what is credible, and takes the most that is until there are samples to go by. */
    private double held(double variance) {
        double most = stated && !learnsMeans ? TOLERANCE * TOLERANCE : 1e30;

        return isLearned() ? Math.max(least, Math.min(most, variance)) : most;
    }

    /** How much further out Student's law with so many degrees has the tail e^−threshold than the normal law, squared. */
    static double student(double threshold, double degrees) {
        double exponent = Math.min(50, 2 * threshold / degrees);
        return Math.expm1(exponent) / exponent;
    }

    /** Learns from a sample that raised no alarm. {@code values} are its normalised residuals as measured. */
    void learn(ResidualSpace space, double[] values, double[] weights, double meanSquare, double weight) {
        samples = Math.min(MEMORY, samples + 1);
        if (samples > 1) {
            double off = meanSquare / Math.max(level, Double.MIN_NORMAL) - 1;
            scatter += (Math.min(100, off * off * weight / 2 * (samples - 1) / samples) - scatter)
                    / (samples + FEWEST_SAMPLES);
        }
        level += (meanSquare - level) / levelSamples(space);
        longLevel += (meanSquare - longLevel) / samples;
        double apart = Math.min(1, level / Math.max(longLevel, Double.MIN_NORMAL) - 1);
        wander += (apart * apart - 2 * LEVEL_ERROR * LEVEL_ERROR - wander) / samples;
        double lag = 0;
        double square = 0;
        double variances = 0;
        double relative = 0;
        double total = Double.MIN_NORMAL;
        for (int meter : space.meters()) {
            int at = meter * WIDTH;
            if (weights[meter] == 0) {
                continue;
            }
            double count = Math.min(MEMORY, meters.get(at + COUNT) + 1);
            double off = values[meter] - meters.get(at + MEAN);
            meters.set(at + COUNT, count);
            meters.set(at + MEAN, meters.get(at + MEAN) + off / count);
            if (count > 1) {
                double surprise = off * Math.sqrt((count - 1) / count);
                double last = meters.get(at + LAST);
                double variance = meters.get(at + VARIANCE);
                variance += (surprise * surprise - variance) / (count - 1);
                meters.set(at + VARIANCE, variance);
                meters.set(at + LAST, surprise);
                lag += weights[meter] * surprise * last;
                square += weights[meter] * (surprise * surprise + last * last) / 2;
                variances += weights[meter] * variance;
                relative += weights[meter] * variance * variance * (count - 1) / (count + 1);
                total += weights[meter];
            }
        }
        if (variances > 0) {
            pooled = variances / total;
            unlikeness = relative / total / Math.max(pooled * pooled, Double.MIN_NORMAL) - 1;
            lagged += (lag / total - lagged) / Math.max(1, samples - 1);
            squares += (square / total - squares) / Math.max(1, samples - 1);
        } else {
            pooled = samples > 1 ? 0 : pooled;
        }
    }

    void transfer(Fields fields) {
        learnsMeans = fields.of(learnsMeans);
        samples = fields.of(samples);
        pooled = fields.of(pooled);
        unlikeness = fields.of(unlikeness);
        level = fields.of(level);
        longLevel = fields.of(longLevel);
        wander = fields.of(wander);
        scatter = fields.of(scatter);
        lagged = fields.of(lagged);
        squares = fields.of(squares);
    }
}
