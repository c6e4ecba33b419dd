package dev.tocsin.detectors.rate.design;

import dev.tocsin.detectors.Internal;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The integral equations of section 4 of Polunchenko, Tartakovsky and Mukhopadhyay, for one procedure, likelihood ratio
 * and threshold. Each is solved when it is first needed, by collocation on a {@link CollocationMesh}. A start is given as weights
 * on the mesh's nodes, so fixed and random ones are treated alike. Not for use by several threads.
 */
@Internal
public final class RunLengthSolver {
    /** Below this product of the threshold and I_g, an SR statistic is a clock: it counts samples, whatever they are. */
    private static final double CLOCK = 0.025;

    /** The largest I_g at which that can happen. */
    private static final double CLOCK_INFORMATION = 0.02;

    /** How many times the statistic's lowest resting value a threshold must be for long runs to be possible. */
    private static final double ABOVE_FLOOR = 1.5;

    private final Procedure procedure;
    private final LikelihoodRatio ratio;
    private final double logThreshold;
    private final CollocationMesh mesh;
    private final TransitionKernel normal;

    /** ℓ of (4.3). */
    private final double[] arls;

    /** δ_0 of (4.3). */
    private double @Nullable [] delays;

    /** ψ of (4.4). */
    private double @Nullable [] summedDelays;

    private @Nullable SurvivalCurve survival;

    public RunLengthSolver(Procedure procedure, LikelihoodRatio ratio, double logThreshold) {
        this.procedure = procedure;
        this.ratio = ratio;
        this.logThreshold = logThreshold;
        mesh = new CollocationMesh(procedure, ratio, logThreshold);
        normal = new TransitionKernel(procedure, IncrementLaw.normal(ratio), logThreshold, mesh);
        arls = normal.accumulate(mesh.tabulate(carry -> 1));
    }

    /**
     * The log of the least threshold at which an SR statistic has a quasi-stationary law worth the name. Below it nearly
     * every run ends after the same number of samples, attack or none.
     */
    static double leastSettlingLogThreshold(LikelihoodRatio ratio) {
        double information = ratio.attackInformation();
        double least = information < CLOCK_INFORMATION
                ? Math.log(CLOCK / information)
                : ThresholdSearch.ofSingleSamples(ratio, DesignTarget.LEAST_ARL);
        // In a test for a rise Λ has a floor, and even a row of zeros lifts the statistic to Λ / (1 − Λ).
        double floor = ratio.log(ratio.vertex());
        return floor < 0 ? Math.max(least, floor + Math.log(ABOVE_FLOOR / -Math.expm1(floor))) : least;
    }

    /** Whether long runs without an alarm settle into a law, which SRP, r* and the delay of a late attack need. */
    public boolean settles() {
        return procedure == Procedure.CUSUM || logThreshold >= leastSettlingLogThreshold(ratio);
    }

    LikelihoodRatio ratio() {
        return ratio;
    }

    double logThreshold() {
        return logThreshold;
    }

    public CollocationMesh mesh() {
        return mesh;
    }

    /** The weights of a fixed start, which is at most the threshold. */
    public double[] from(double headStart) {
        return mesh.weightsAt(new StartValue.Fixed(procedure, headStart).carry(0));
    }

    /** The weights of a start drawn from the quasi-stationary law. */
    public double[] fromQuasiStationary() {
        return survival().law();
    }

    /** The mean number of normal samples to an alarm. */
    public double arl(double[] start) {
        return mean(start, arls);
    }

    /** The mean delay of an attack that is there from the first sample. */
    public double delay(double[] start) {
        return mean(start, delays());
    }

    /** The mean delay of an attack that comes after many false alarms and restarts. */
    public double stationaryDelay(double[] start) {
        return mean(start, summedDelays()) / arl(start);
    }

    /** The delay against the change point, as far as it can be told. */
    public List<SurvivalCurve.Delay> delaysByChangePoint(double[] start) {
        boolean settles = settles();
        return survival().delays(start).stream()
                .takeWhile(delay -> settles || delay.survival() > 0.5)
                .toList();
    }

    /** The largest mean delay over all change points: Pollak's measure. */
    public double worstDelay(double[] start) {
        // No start is lower than the first node, so nothing is slower than an attack that finds the statistic there.
        return start[0] == 1
                ? delay(start)
                : delaysByChangePoint(start).stream()
                        .mapToDouble(SurvivalCurve.Delay::samples)
                        .max()
                        .orElseThrow();
    }

    /** (3.5): no procedure with the ARL that SR has from this head start can have a lower worst delay. */
    public double lowerBound(double headStart) {
        double[] start = from(headStart);
        return (headStart * delay(start) + mean(start, summedDelays())) / (headStart + arl(start));
    }

    /** The mean of a function, given at the nodes, under a start's weights. */
    public static double mean(double[] weights, double[] values) {
        double sum = 0;
        for (int i = 0; i < weights.length; i++) {
            sum += weights[i] * values[i];
        }
        return sum;
    }

    private double[] delays() {
        if (delays == null) {
            delays = new TransitionKernel(procedure, IncrementLaw.attack(ratio), logThreshold, mesh)
                    .accumulate(mesh.tabulate(carry -> 1));
        }
        return delays;
    }

    private double[] summedDelays() {
        if (summedDelays == null) {
            summedDelays = normal.accumulate(delays());
        }
        return summedDelays;
    }

    private SurvivalCurve survival() {
        if (survival == null) {
            survival = new SurvivalCurve(normal, delays());
        }
        return survival;
    }
}
