package dev.tocsin.detectors.rate.calibration;

import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.rate.design.LikelihoodRatio;
import dev.tocsin.detectors.rate.design.Procedure;
import dev.tocsin.detectors.rate.design.QuasiStationaryLaw;
import dev.tocsin.detectors.rate.design.RunLengthSolver;
import dev.tocsin.detectors.rate.design.TestDesign;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.analysis.solvers.BrentSolver;
import org.apache.commons.math3.complex.Complex;

/**
 * The approximations for high thresholds in section 3 of Polunchenko, Tartakovsky and Mukhopadhyay.
 *
 * <p>The paper estimates their constants by simulation. Here the series of its (3.1) are summed in closed form under an
 * integral: with M(s) = E Λ^s in normal traffic, Σ M(s)^k / k = −log(1 − M(s)), which is integrated along Re s = ½. The
 * constants C come from the stationary laws of two SR statistics, because its Ṽ is one, for the reversed change.
 */
@Internal
public final class Asymptotics {
    /** The line is followed as Im s = sinh(u) / 2, in so many steps of u of this size. */
    private static final int STEPS = 12_000;

    private static final double STEP = 0.002;

    /** A threshold this far above where a statistic dwells, in logarithms, leaves the stationary law as it is. */
    private static final double OUT_OF_REACH = 16;

    private final LikelihoodRatio ratio;
    private final Law statistic;
    private final Law future;

    /** ζ: the mean of exp(−overshoot) over a distant threshold. */
    public final double zeta;

    /** ϰ: the mean overshoot. */
    public final double kappa;

    /** β_0: the mean of the lowest point of the log likelihood under attack. */
    final double betaZero;

    /** The stationary law of an SR statistic, as weights on some of its values. */
    private static final class Law {
        private final double[] weights;
        private final double[] values;

        Law(LikelihoodRatio ratio) {
            RunLengthSolver runs = outOfReach(Procedure.SR, ratio);
            weights = runs.fromQuasiStationary();
            values = runs.mesh().tabulate(Math::expm1);
        }

        double mean(DoubleUnaryOperator function) {
            return RunLengthSolver.mean(
                    weights, Arrays.stream(values).map(function).toArray());
        }
    }

    public Asymptotics(LikelihoodRatio ratio) {
        this.ratio = ratio;
        double crossings = 0;
        double shortfalls = 0;
        for (int i = 0; i < STEPS; i++) {
            double u = (i + 0.5) * STEP;
            Complex s = new Complex(0.5, Math.sinh(u) / 2);
            Complex rest = s.conjugate();
            Complex series = Complex.ONE.subtract(moment(s)).log().multiply(-STEP * Math.cosh(u) / (2 * Math.PI));
            crossings += series.divide(s.multiply(rest)).getReal();
            shortfalls += series.divide(rest.multiply(rest)).getReal();
        }
        double information = ratio.attackInformation();
        double spread = ratio.attackSpread();
        zeta = Math.exp(-crossings) / information;
        kappa = (information + spread * spread / information) / 2 - shortfalls;
        betaZero = -shortfalls;
        statistic = new Law(ratio);
        future = new Law(ratio.reversed());
    }

    private static RunLengthSolver outOfReach(Procedure procedure, LikelihoodRatio ratio) {
        double scale = procedure == Procedure.CUSUM ? 1 : Math.min(1, ratio.attackInformation());
        return new RunLengthSolver(procedure, ratio, OUT_OF_REACH - Math.log(scale));
    }

    /** M(s), for log Λ a parabola in a standard Gaussian. */
    private Complex moment(Complex s) {
        Complex narrowing = Complex.ONE.subtract(s.multiply(2 * ratio.curvature()));
        Complex tilt = s.multiply(ratio.slope());
        return s.multiply(ratio.log(0))
                .add(tilt.multiply(tilt).divide(narrowing).divide(2))
                .subtract(narrowing.log().divide(2))
                .exp();
    }

    /**
     * β_∞ of (3.3): what a late attack gains from CUSUM's floor. That is the mean of the larger of the statistic's
     * stationary logarithm and the depth that β_0 averages. The paper defines it as the mean of the former alone, but
     * only this makes (3.3) true, and it is what the paper's own figure of 1.3 agrees with.
     */
    public double betaInfinity() {
        RunLengthSolver runs = outOfReach(Procedure.CUSUM, ratio);
        double sooner = runs.delay(runs.from(0)) - runs.delay(runs.fromQuasiStationary());
        return sooner * ratio.attackInformation() - betaZero;
    }

    /** C_r = E log(1 + r + Ṽ), which is C_0 for no head start. */
    public double gainFrom(double headStart) {
        return future.mean(value -> Math.log1p(headStart + value));
    }

    /** C_∞ of (3.6). */
    public double lateGain() {
        return statistic.mean(this::gainFrom);
    }

    /** (3.4) for CUSUM, and A/ζ less the head start or its mean for the others. */
    public double arl(TestDesign design) {
        double scaled = Math.exp(design.logThreshold()) / zeta;
        return design.procedure() == Procedure.CUSUM
                ? (scaled - 1) / (ratio.attackInformation() * zeta) - design.logThreshold() / ratio.normalInformation()
                : scaled - design.start().headStart();
    }

    /** The delay of an attack at the first sample: (3.2), (3.8) with C_r, or (3.9). NaN for a CUSUM with a head start. */
    public double firstDelay(TestDesign design) {
        double headStart = design.start().headStart();
        if (design.procedure() == Procedure.CUSUM) {
            return headStart > 1 ? Double.NaN : delay(design, -betaZero);
        }
        return design.start() instanceof QuasiStationaryLaw ? lateDelay(design) : delay(design, gainFrom(headStart));
    }

    /** The delay of a late attack, which is also the limit of the stationary delay: (3.3), or (3.7) and (3.11). */
    public double lateDelay(TestDesign design) {
        return delay(design, design.procedure() == Procedure.CUSUM ? betaInfinity() : lateGain());
    }

    private double delay(TestDesign design, double gain) {
        return (design.logThreshold() + kappa - gain) / ratio.attackInformation();
    }

    /** The paper's shortcut to a head start, which needs no threshold: the root of C_r = C_∞. */
    double equalisingHeadStart() {
        double late = lateGain();
        DoubleUnaryOperator excess = carry -> gainFrom(Math.expm1(carry)) - late;
        return excess.applyAsDouble(0) >= 0
                ? 0
                : Math.expm1(new BrentSolver(1e-9).solve(200, excess::applyAsDouble, 0, late + 1));
    }
}
