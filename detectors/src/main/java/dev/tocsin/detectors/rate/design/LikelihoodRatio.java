package dev.tocsin.detectors.rate.design;

import dev.tocsin.detectors.Internal;

/**
 * The likelihood ratio of N(θ, aθ) against N(μ, aμ), in standard units. With σ² = aμ, a sample's score is
 * z = (x − μ)/σ, and with ρ = θ/μ = 1 + shift · variation,
 *
 * <pre>log Λ = z²/2 − (z − shift)²/(2ρ) − ½ log ρ.</pre>
 *
 * This is section 5 of Polunchenko, Tartakovsky and Mukhopadhyay, "Nearly Optimal Change-Point Detection with an
 * Application to Cybersecurity". The parabola's vertex is at x = 0, so over real rates the ratio is monotone.
 *
 * @param shift (θ − μ)/σ, negative for a drop
 * @param variation σ/μ
 */
@Internal
public record LikelihoodRatio(double shift, double variation) {
    /** log Λ for any shift, without an object. */
    public static double log(double shift, double variation, double score) {
        double growth = shift * variation;
        return shift * (score * (1 + variation * score / 2) - shift / 2) / (1 + growth) - Math.log1p(growth) / 2;
    }

    public double log(double score) {
        return log(shift, variation, score);
    }

    /** +1 for a rise and −1 for a drop. */
    public double direction() {
        return Math.signum(shift);
    }

    /** ρ: the attack's mean over the normal mean, and so also its variance over the normal variance. */
    public double growth() {
        return 1 + shift * variation;
    }

    /** The score of a rate of zero. */
    public double vertex() {
        return -1 / variation;
    }

    /** The coefficient of z² in log Λ. */
    public double curvature() {
        return shift * variation / (2 * growth());
    }

    /** The coefficient of z in log Λ. */
    public double slope() {
        return shift / growth();
    }

    /** The score at which log Λ takes this value, or the vertex if it never does. */
    public double score(double logRatio) {
        double linear = (logRatio - log(0)) / slope();
        double square = 1 + 2 * variation * linear;
        if (square <= 0) {
            return vertex();
        }
        return Double.isInfinite(square) ? square : 2 * linear / (1 + Math.sqrt(square));
    }

    /** The ratio of normal traffic against the attack, in the attack's standard units. */
    public LikelihoodRatio reversed() {
        double widening = Math.sqrt(growth());
        return new LikelihoodRatio(-shift / widening, variation / widening);
    }

    /** The Kullback-Leibler number I_f: how fast log Λ falls in normal traffic. */
    public double normalInformation() {
        return -(log(0) + curvature());
    }

    /** The Kullback-Leibler number I_g: how fast log Λ climbs under attack. */
    public double attackInformation() {
        double excess = shift * variation;
        return (shift * shift + excess - Math.log1p(excess)) / 2;
    }

    /** The standard deviation of log Λ under attack. */
    public double attackSpread() {
        return Math.hypot(shift * Math.sqrt(growth()), shift * variation / Math.sqrt(2));
    }

    /** The standard deviation of log Λ in normal traffic or under attack, whichever is less. */
    double spread() {
        return Math.min(Math.hypot(slope(), Math.sqrt(2) * curvature()), attackSpread());
    }
}
