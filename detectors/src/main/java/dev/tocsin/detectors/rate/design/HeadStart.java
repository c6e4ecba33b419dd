package dev.tocsin.detectors.rate.design;

import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.optim.MaxEval;
import org.apache.commons.math3.optim.nonlinear.scalar.GoalType;
import org.apache.commons.math3.optim.univariate.BrentOptimizer;
import org.apache.commons.math3.optim.univariate.SearchInterval;
import org.apache.commons.math3.optim.univariate.UnivariateObjectiveFunction;

/**
 * The head start r* of (3.10) in Polunchenko, Tartakovsky and Mukhopadhyay: the one that brings SR's worst delay closest
 * to the lower bound. Less leaves early attacks slower than late ones, and more only spends the budget.
 */
final class HeadStart {
    /**
     * At a large ARL, every start above r* is as good to within rounding error. This share of the delay is charged for
     * each unit of carry, so that the least is taken.
     */
    private static final double TIE_BREAK = 1e-7;

    private static final int MOST_STEPS = 500;

    private HeadStart() {}

    /** r* for the threshold of these run lengths. */
    static double best(RunLengthSolver runs) {
        double top = runs.mesh().edge(runs.mesh().elements());
        if (top == 0) {
            return 0;
        }
        double charge = TIE_BREAK * runs.delay(runs.from(0));
        UnivariateFunction gap = carry -> {
            double headStart = Math.expm1(carry);
            return runs.worstDelay(runs.from(headStart)) - runs.lowerBound(headStart) + charge * carry;
        };
        return Math.expm1(new BrentOptimizer(1e-9, 1e-9 * top)
                .optimize(
                        new MaxEval(MOST_STEPS),
                        new UnivariateObjectiveFunction(gap),
                        GoalType.MINIMIZE,
                        new SearchInterval(0, top))
                .getPoint());
    }
}
