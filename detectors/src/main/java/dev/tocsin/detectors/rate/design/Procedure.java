package dev.tocsin.detectors.rate.design;

import dev.tocsin.detectors.Internal;

/**
 * The four procedures of Polunchenko, Tartakovsky and Mukhopadhyay. Each multiplies ξ(V) by the next likelihood ratio
 * to get the next statistic V, and alarms when V reaches the threshold A (their 4.1 and 4.2). Both are kept in
 * logarithms, and log ξ(V), all that one sample hands on to the next, is called the carry.
 */
@Internal
public enum Procedure {
    CUSUM("cusum", "CUSUM", "Page's CUSUM: the quickest in the worst case, for steady traffic."),
    SR("sr", "SR", "Shiryaev-Roberts: the quickest for an attack after a long watch, for steady traffic."),
    SRP("srp", "SRP", "Shiryaev-Roberts with a random start: the same delay whenever the attack comes."),
    SR_R("sr-r", "SR-r", "Shiryaev-Roberts with a designed head start: nearly the least worst-case mean delay.");

    /** Beyond this, e^x is lost beside 1, or 1 beside e^x. */
    static final double NEGLIGIBLE = 37;

    public final String id;
    public final String title;
    public final String summary;

    Procedure(String id, String title, String summary) {
        this.id = id;
        this.title = title;
        this.summary = summary;
    }

    /** log ξ(V) from log V: ξ is max(1, V) for CUSUM and 1 + V for the others. */
    public double carry(double logStatistic) {
        if (this == CUSUM || Math.abs(logStatistic) > NEGLIGIBLE) {
            return Math.max(0, logStatistic);
        }
        return Math.log1p(Math.exp(logStatistic));
    }

    /** The greatest log V whose carry is this. */
    double logStatistic(double carry) {
        return this == CUSUM || carry > NEGLIGIBLE ? carry : Math.max(-NEGLIGIBLE, Math.log(Math.expm1(carry)));
    }
}
