package dev.tocsin.detectors.rate.design;

import dev.tocsin.detectors.Internal;
import java.util.OptionalDouble;
import java.util.function.DoubleUnaryOperator;

/** One one-sided test, complete: a procedure with its likelihood ratio, threshold and start. Immutable. */
@Internal
public record TestDesign(Procedure procedure, LikelihoodRatio ratio, double logThreshold, StartValue start) {
    /** Fills in what the target leaves open. {@code arl} is read only if it has no threshold. */
    public static TestDesign solve(Procedure procedure, LikelihoodRatio ratio, DesignTarget target, double arl) {
        return target.threshold().isPresent()
                ? withThreshold(
                        procedure,
                        ratio,
                        target.headStart(),
                        Math.log(target.threshold().getAsDouble()))
                : withArl(procedure, ratio, target.headStart(), arl);
    }

    /** Where the threshold is too low for the statistic to settle, SRP and SR-r start from zero. */
    static TestDesign withThreshold(
            Procedure procedure, LikelihoodRatio ratio, OptionalDouble headStart, double logThreshold) {
        StartValue start = new StartValue.Fixed(procedure, headStart.orElse(0));
        if (designsStart(procedure, headStart) && logThreshold >= RunLengthSolver.leastSettlingLogThreshold(ratio)) {
            RunLengthSolver runs = new RunLengthSolver(procedure, ratio, logThreshold);
            start = procedure == Procedure.SRP
                    ? new QuasiStationaryLaw(runs)
                    : new StartValue.Fixed(procedure, HeadStart.best(runs));
        }
        return new TestDesign(procedure, ratio, logThreshold, start);
    }

    /**
     * The design with the least threshold that gives at least this ARL. It gives more only where the threshold can go no
     * lower, because it has come down to a given head start.
     */
    public static TestDesign withArl(Procedure procedure, LikelihoodRatio ratio, OptionalDouble headStart, double arl) {
        double given = headStart.orElse(0);
        double logThreshold = ThresholdSearch.find(
                at -> {
                    RunLengthSolver runs = new RunLengthSolver(procedure, ratio, at);
                    return runs.arl(runs.from(given));
                },
                arl,
                Math.max(ThresholdSearch.ofSingleSamples(ratio, arl), Math.log(given)),
                ratio.spread());
        if (designsStart(procedure, headStart)) {
            DoubleUnaryOperator arlAt = at -> {
                RunLengthSolver runs = new RunLengthSolver(procedure, ratio, at);
                return runs.arl(
                        procedure == Procedure.SRP ? runs.fromQuasiStationary() : runs.from(HeadStart.best(runs)));
            };
            double settling = RunLengthSolver.leastSettlingLogThreshold(ratio);
            if (logThreshold >= settling || arlAt.applyAsDouble(settling) <= arl) {
                logThreshold = ThresholdSearch.find(arlAt, arl, Math.max(logThreshold, settling), ratio.spread());
            }
        }
        return withThreshold(procedure, ratio, headStart, logThreshold);
    }

    /** Whether the procedure works out its own start. */
    public static boolean designsStart(Procedure procedure, OptionalDouble headStart) {
        return procedure == Procedure.SRP || (procedure == Procedure.SR_R && headStart.isEmpty());
    }

    public RunLengthSolver runLengths() {
        return new RunLengthSolver(procedure, ratio, logThreshold);
    }
}
