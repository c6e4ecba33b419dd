package dev.tocsin.detectors.rate.design;

import dev.tocsin.detectors.Internal;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * SRP's start: the law of the SR statistic after a long run without an alarm, (4.5) in Polunchenko, Tartakovsky and
 * Mukhopadhyay. It is kept as a table of the carry's distribution function. Immutable.
 */
@Internal
public final class QuasiStationaryLaw implements StartValue {
    /** Into how many parts the table splits each gap between the mesh's nodes. */
    private static final int PARTS = 8;

    private final double[] carries;
    private final double[] probabilities;
    private final double mean;

    QuasiStationaryLaw(RunLengthSolver runs) {
        CollocationMesh mesh = runs.mesh();
        double[] weights = runs.fromQuasiStationary();
        mean = Math.max(0, RunLengthSolver.mean(weights, mesh.tabulate(Math::expm1)));
        double[] nodes = mesh.tabulate(carry -> carry);
        int last = nodes.length - 1;
        carries = IntStream.rangeClosed(0, last * PARTS)
                .mapToDouble(i -> nodes[i / PARTS]
                        + (nodes[Math.min(last, i / PARTS + 1)] - nodes[i / PARTS]) * (i % PARTS) / PARTS)
                .toArray();
        probabilities = new double[carries.length];
        IncrementLaw normal = IncrementLaw.normal(runs.ratio());
        double step = runs.ratio().spread();
        for (int i = 1; i < carries.length; i++) {
            double logStatistic = Procedure.SRP.logStatistic(carries[i]);
            double below = 0;
            for (int j = 0; j <= last; j++) {
                // The law is its own image under one more step, which smooths each node's weight out. Where a step is
                // too short to reach the next node, the weight is spread evenly about its own instead.
                double gap = (nodes[Math.min(last, j + 1)] - nodes[Math.max(0, j - 1)]) / 2;
                below += weights[j]
                        * (gap < 2 * step
                                ? 1 - normal.atLeast(logStatistic - nodes[j])
                                : Math.max(0, Math.min(1, 0.5 + (carries[i] - nodes[j]) / gap)));
            }
            probabilities[i] = Math.max(probabilities[i - 1], below);
        }
    }

    @Override
    public double carry(long seed) {
        return carryAt(uniform(seed));
    }

    @Override
    public double headStart() {
        return mean;
    }

    @Override
    public double[] weights(RunLengthSolver runs) {
        return runs.fromQuasiStationary();
    }

    /** The value that the statistic is below with this probability. */
    public double quantile(double probability) {
        return Math.expm1(carryAt(probability));
    }

    private double carryAt(double probability) {
        double wanted = probability * probabilities[probabilities.length - 1];
        int found = Arrays.binarySearch(probabilities, wanted);
        if (found >= 0) {
            return carries[found];
        }
        int above = -found - 1;
        double share = (wanted - probabilities[above - 1]) / (probabilities[above] - probabilities[above - 1]);
        return carries[above - 1] + share * (carries[above] - carries[above - 1]);
    }

    /** SplitMix64, spelled out because a generator would be allocated at every alarm. */
    private static double uniform(long seed) {
        long bits = (seed + 1) * 0x9e3779b97f4a7c15L;
        bits = (bits ^ (bits >>> 30)) * 0xbf58476d1ce4e5b9L;
        bits = (bits ^ (bits >>> 27)) * 0x94d049bb133111ebL;
        return ((bits ^ (bits >>> 31)) >>> 11) * 0x1.0p-53;
    }
}
