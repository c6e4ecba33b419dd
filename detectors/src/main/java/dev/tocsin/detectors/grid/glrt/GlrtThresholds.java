package dev.tocsin.detectors.grid.glrt;

import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Resources;
import dev.tocsin.detectors.grid.calibration.ChiSquare;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.IntStream;
import org.apache.commons.math3.analysis.solvers.BrentSolver;

/**
 * A GLRT's threshold at each sample count. Varying thresholds give every sample the same chance α of a first false
 * alarm, which is (15) of the paper; a constant one gives the same mean run length 1/α. They are constant on blocks of
 * counts that grow longer as the statistic settles, and the last block goes on for ever.
 */
@Internal
public final class GlrtThresholds {
    /** Whether the threshold follows the count. */
    public enum Sequence {
        VARYING,
        CONSTANT
    }

    /** Rarer budgets are not simulated but extended from this one. */
    static final double RAREST_SIMULATED = 0.002;

    static final int DEFAULT_RUNS = 20_000;
    private static final int HORIZON = 640;

    private final int[] ends;
    private final double[] thresholds;

    private GlrtThresholds(int[] ends, double[] thresholds) {
        this.ends = ends;
        this.thresholds = thresholds;
    }

    static GlrtThresholds fixed(double threshold) {
        return new GlrtThresholds(new int[] {0}, new double[] {threshold});
    }

    public static GlrtThresholds of(GlrtDesign design, Sequence sequence, double alpha, int runs, Resources resources) {
        int[] ends = blockEnds(design.learningSamples());
        double simulated = Math.max(alpha, RAREST_SIMULATED);
        String key = String.join(
                "-", "glrt-1", design.toString(), sequence.name().toLowerCase(Locale.ROOT), "" + simulated, "" + runs);
        double[] thresholds = resources.cached(key, () -> {
            NullSimulations clean = new NullSimulations(design, ends, runs);
            return sequence == Sequence.VARYING ? clean.varying(simulated) : clean.constant(simulated);
        });
        return new GlrtThresholds(
                ends,
                Arrays.stream(thresholds)
                        .map(threshold -> alpha < simulated ? extend(design, threshold, alpha / simulated) : threshold)
                        .toArray());
    }

    private static int[] blockEnds(int learning) {
        return IntStream.iterate(learning + 1, end -> end < learning + HORIZON, end -> end + 1 + (end - learning) / 5)
                .toArray();
    }

    /**
     * The threshold at which alarms are {@code share} times as likely. Half the statistic is χ², and the rate at which
     * the maximum over change points crosses a high level x goes as x times its tail (Siegmund and Venkatraman). A fall
     * over the fewest samples allowed has a heavier, exponential tail, which binds a bilateral test.
     */
    private static double extend(GlrtDesign design, double simulated, double share) {
        double from = Math.max(simulated, 2.0 * design.entries());
        double target = Math.log(from * ChiSquare.tail(design.entries(), from / 2) * share);
        double extended = new BrentSolver(1e-9)
                .solve(
                        200,
                        x -> Math.log(Math.max(Double.MIN_NORMAL, x * ChiSquare.tail(design.entries(), x / 2)))
                                - target,
                        from,
                        4 * from - 16 * Math.log(share) + 100);
        if (design.strategy != GlrtDesign.Strategy.BILATERAL) {
            return extended;
        }
        double decay = design.mean(HORIZON, design.size + 1) / (2.0 * design.entries() * (design.size + 1));
        return Math.max(extended, from - Math.log(share) / decay);
    }

    public double at(double count) {
        int found = Arrays.binarySearch(ends, (int) count);
        return thresholds[Math.min(found >= 0 ? found : -found - 1, thresholds.length - 1)];
    }
}
