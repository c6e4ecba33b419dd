package dev.tocsin.detectors.rate;

import java.util.OptionalDouble;
import java.util.function.DoubleUnaryOperator;

/** One one-sided test, complete: a procedure with its likelihood ratio, threshold and start. Immutable. */
record Design(Procedure procedure, LikelihoodRatio ratio, double logThreshold, Start start) {
    /** Fills in what the target leaves open. {@code arl} is read only if it has no threshold. */
    static Design solve(Procedure procedure, LikelihoodRatio ratio, Target target, double arl) {
        return target.threshold().isPresent()
                ? withThreshold(
                        procedure,
                        ratio,
                        target.headStart(),
                        Math.log(target.threshold().getAsDouble()))
                : withArl(procedure, ratio, target.headStart(), arl);
    }

    /** Where the threshold is too low for the statistic to settle, SRP and SR-r start from zero. */
    static Design withThreshold(
            Procedure procedure, LikelihoodRatio ratio, OptionalDouble headStart, double logThreshold) {
        Start start = new Start.Fixed(procedure, headStart.orElse(0));
        if (designsStart(procedure, headStart) && logThreshold >= RunLengths.leastSettlingLogThreshold(ratio)) {
            RunLengths runs = new RunLengths(procedure, ratio, logThreshold);
            start = procedure == Procedure.SRP
                    ? new QuasiStationary(runs)
                    : new Start.Fixed(procedure, HeadStart.best(runs));
        }
        return new Design(procedure, ratio, logThreshold, start);
    }

    /**
     * The design with the least threshold that gives at least this ARL. It gives more only where the threshold can go no
     * lower, because it has come down to a given head start.
     */
    static Design withArl(Procedure procedure, LikelihoodRatio ratio, OptionalDouble headStart, double arl) {
        double given = headStart.orElse(0);
        double logThreshold = ThresholdSearch.find(
                at -> {
                    RunLengths runs = new RunLengths(procedure, ratio, at);
                    return runs.arl(runs.from(given));
                },
                arl,
                Math.max(ThresholdSearch.ofSingleSamples(ratio, arl), Math.log(given)),
                ratio.spread());
        if (designsStart(procedure, headStart)) {
            DoubleUnaryOperator arlAt = at -> {
                RunLengths runs = new RunLengths(procedure, ratio, at);
                return runs.arl(
                        procedure == Procedure.SRP ? runs.fromQuasiStationary() : runs.from(HeadStart.best(runs)));
            };
            double settling = RunLengths.leastSettlingLogThreshold(ratio);
            if (logThreshold >= settling || arlAt.applyAsDouble(settling) <= arl) {
                logThreshold = ThresholdSearch.find(arlAt, arl, Math.max(logThreshold, settling), ratio.spread());
            }
        }
        return withThreshold(procedure, ratio, headStart, logThreshold);
    }

    /** Whether the procedure works out its own start. */
    static boolean designsStart(Procedure procedure, OptionalDouble headStart) {
        return procedure == Procedure.SRP || (procedure == Procedure.SR_R && headStart.isEmpty());
    }

    RunLengths runLengths() {
        return new RunLengths(procedure, ratio, logThreshold);
    }
}
