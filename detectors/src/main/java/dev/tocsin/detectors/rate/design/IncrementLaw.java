package dev.tocsin.detectors.rate.design;

import org.apache.commons.math3.analysis.integration.gauss.GaussIntegrator;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegratorFactory;
import org.apache.commons.numbers.gamma.ErfDifference;
import org.apache.commons.numbers.gamma.Erfc;

/**
 * The law of one sample's log Λ, in normal traffic or under attack.
 *
 * <p>It is handled through the sample's score, whose density is smooth where that of log Λ is not. log Λ depends on the
 * square of the rate, so the model's negative rates are folded onto the positive ones. That gives the distribution
 * function of section 5 of Polunchenko, Tartakovsky and Mukhopadhyay, with its missing factor a, for a drop too.
 *
 * @param mean of the score
 * @param deviation of the score
 */
record IncrementLaw(LikelihoodRatio ratio, double mean, double deviation) {
    /** Integrals stop this many deviations out, where the density is lost beside the rarest false alarm allowed. */
    private static final int REACH = 15;

    private static final double PANEL_DEVIATIONS = 2;
    private static final GaussIntegrator GAUSS = new GaussIntegratorFactory().legendre(10);
    private static final double ROOT_TWO = Math.sqrt(2);
    private static final double ROOT_TWO_PI = Math.sqrt(2 * Math.PI);

    /** Receives the points of a quadrature rule. */
    @FunctionalInterface
    interface Points {
        void accept(double logRatio, double probability);
    }

    static IncrementLaw normal(LikelihoodRatio ratio) {
        return new IncrementLaw(ratio, 0, 1);
    }

    static IncrementLaw attack(LikelihoodRatio ratio) {
        return new IncrementLaw(ratio, ratio.shift(), Math.sqrt(ratio.growth()));
    }

    /** P(log Λ ≥ value), to full relative precision however small it is. */
    double atLeast(double logRatio) {
        return beyond(ratio.score(logRatio));
    }

    /** The probability of a score at least as suspect as this one. */
    double beyond(double score) {
        double upper = (score - mean) / (deviation * ROOT_TWO);
        double lower = (mirror(score) - mean) / (deviation * ROOT_TWO);
        return ratio.direction() > 0
                ? (Erfc.value(upper) + Erfc.value(-lower)) / 2
                : ErfDifference.value(lower, upper) / 2;
    }

    /** Lays a quadrature rule over the values of log Λ between these two, of which the first may be −∞. */
    void integrate(double from, double to, Points points) {
        double one = ratio.score(from);
        double other = ratio.score(to);
        double low = Math.max(Math.min(one, other), mean - REACH * deviation);
        double high = Math.min(Math.max(one, other), mean + REACH * deviation);
        if (low >= high) {
            return;
        }
        int panels = (int) Math.ceil((high - low) / (PANEL_DEVIATIONS * deviation));
        double half = (high - low) / panels / 2;
        for (int panel = 0; panel < panels; panel++) {
            for (int i = 0; i < GAUSS.getNumberOfPoints(); i++) {
                double score = low + half * (2 * panel + 1 + GAUSS.getPoint(i));
                points.accept(ratio.log(score), half * GAUSS.getWeight(i) * (density(score) + density(mirror(score))));
            }
        }
    }

    /** The score of the rate with the opposite sign. */
    private double mirror(double score) {
        return 2 * ratio.vertex() - score;
    }

    private double density(double score) {
        double z = (score - mean) / deviation;
        return Math.abs(z) > REACH ? 0 : Math.exp(-z * z / 2) / (deviation * ROOT_TWO_PI);
    }
}
