package dev.tocsin.detectors.water;

import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.water.learned.MovingWindowTest;
import java.util.List;

/**
 * A parity relation learned from history: one channel as a sum of terms in the others, and how far off it normally is.
 * Channels are positions in {@link LearnedPlant#gauges}.
 *
 * @param noise the standard deviation of the residual, before the regimes scale it
 * @param leastNoise what the sensors' resolution allows at best; no regime takes the noise below it
 * @param tails for each window of 1, 4 and 12 samples, how high its statistic goes on clean data
 * @param drift how far the residual's level is followed either way, in the channel's unit; 0 if it is fixed
 */
public record Relation(
        int channel,
        double constant,
        List<Term> terms,
        double noise,
        double leastNoise,
        List<Regime> regimes,
        List<Tail> tails,
        double drift) {

    /** The number of tails. */
    public static final int WINDOWS = 3;
    /** The number of harmonics of the day that a term may use. */
    public static final int HARMONICS = 3;

    public Relation {
        terms = List.copyOf(terms);
        regimes = List.copyOf(regimes);
        tails = List.copyOf(tails);
        if (!(noise > 0 && leastNoise > 0)) {
            throw new InputException("the noise of a relation must be above zero");
        }
        if (!(drift >= 0)) {
            throw new InputException("the drift of a relation must not be below zero");
        }
    }

    /** A relation with a fixed level. */
    public Relation(
            int channel,
            double constant,
            List<Term> terms,
            double noise,
            double leastNoise,
            List<Regime> regimes,
            List<Tail> tails) {
        this(channel, constant, terms, noise, leastNoise, regimes, tails, 0);
    }

    /** What a term multiplies. A reading counts as its distance from its channel's mean. */
    public enum Form {
        NOW,
        PREVIOUS,
        NOW_SQUARED,
        PREVIOUS_SQUARED,
        SINE,
        COSINE;

        /** Whether this is a wave of the time of day rather than a reading. */
        public boolean isDaily() {
            return this == SINE || this == COSINE;
        }

        @Internal
        public boolean isPrevious() {
            return this == PREVIOUS || this == PREVIOUS_SQUARED;
        }

        @Internal
        public boolean isSquared() {
            return this == NOW_SQUARED || this == PREVIOUS_SQUARED;
        }
    }

    /** One term. {@code source} is a channel or, for a daily form, the cycles a day. */
    public record Term(double coefficient, Form form, int source) {}

    /** A state of a pump or valve. */
    public enum Condition {
        ON,
        WAS_ON,
        SWITCHED;

        @Internal
        public boolean holds(boolean on, boolean wasOn) {
            return switch (this) {
                case ON -> on;
                case WAS_ON -> wasOn;
                case SWITCHED -> on != wasOn;
            };
        }
    }

    /** Multiplies the noise by {@code then} while a channel meets a condition, and by {@code otherwise} if not. */
    public record Regime(Condition condition, int channel, double then, double otherwise) {
        public Regime {
            if (!(then > 0 && otherwise > 0)) {
                throw new InputException("the factors of a regime must be above zero");
            }
        }
    }

    /**
     * How high a window's statistic goes. Its limit is {@code start} plus the threshold times {@code spread}.
     *
     * @param inSigmas whether both are in standard deviations; in a model of version 1 they are weights
     */
    public record Tail(double start, double spread, boolean inSigmas) {
        public Tail {
            if (!(spread >= 1e-9)) {
                throw new InputException("the spread of a tail must be above zero");
            }
        }

        /** A tail of a model of version 1. */
        public Tail(double start, double spread) {
            this(start, spread, false);
        }

        /** The threshold at which this statistic would just alarm. */
        @Internal
        public double score(double statistic) {
            return ((inSigmas ? MovingWindowTest.sigmas(statistic) : statistic) - start) / spread;
        }

        /** The steady residual, in standard deviations, that just alarms at a threshold. */
        @Internal
        public double limit(double threshold) {
            double limit = start + threshold * spread;
            return inSigmas ? Math.max(0, limit) : MovingWindowTest.sigmas(limit);
        }
    }

    /** Whether it is tested against a followed level. */
    @Internal
    public boolean drifts() {
        return drift > 0;
    }

    /** Whether it uses its channel's last reading, so that a lasting error shows mostly at its start. */
    @Internal
    public boolean usesLastValue() {
        return terms.stream().anyMatch(term -> term.form().isPrevious() && term.source() == channel);
    }
}
