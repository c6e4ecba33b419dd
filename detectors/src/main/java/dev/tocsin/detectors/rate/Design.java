package dev.tocsin.detectors.rate;

/** One one-sided test, complete: a procedure with its likelihood ratio, threshold and start. Immutable. */
record Design(Procedure procedure, LikelihoodRatio ratio, double logThreshold, Start start) {
    /** Fills in what the target leaves open. {@code arl} is read only if it has no threshold. */
    static Design solve(Procedure procedure, LikelihoodRatio ratio, Target target, double arl) {
        double headStart = target.headStart().orElse(0);
        // R − n is a martingale in normal traffic, so this threshold keeps the budget.
        double threshold = target.threshold().orElse(arl + headStart);
        return new Design(procedure, ratio, Math.log(threshold), new Start.Fixed(procedure, headStart));
    }
}
