package dev.tocsin.detectors.water;

import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Internal;
import java.util.List;

/**
 * A parity relation learned from history: one channel as a sum of terms in the others, and how far off it normally is.
 * Channels are positions in {@link LearnedPlant#gauges}.
 *
 * @param noise the standard deviation of the residual, before the regimes scale it
 * @param leastNoise what the sensors' resolution allows at best; no regime takes the noise below it
 * @param tails for each window of 1, 4 and 12 samples, how high its statistic goes on clean data
 */
public record Relation(
        int channel,
        double constant,
        List<Term> terms,
        double noise,
        double leastNoise,
        List<Regime> regimes,
        List<Tail> tails) {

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

        boolean isPrevious() {
            return this == PREVIOUS || this == PREVIOUS_SQUARED;
        }

        boolean isSquared() {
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

    /** An exponential tail: peaks above {@code start} become e times rarer with each {@code spread}. */
    public record Tail(double start, double spread) {
        public Tail {
            if (!(spread >= 1e-9)) {
                throw new InputException("the spread of a tail must be above zero");
            }
        }

        @Internal
        public double score(double statistic) {
            return (statistic - start) / spread;
        }
    }

    Relation withTails(List<Tail> fitted) {
        return new Relation(channel, constant, terms, noise, leastNoise, regimes, fitted);
    }
}
