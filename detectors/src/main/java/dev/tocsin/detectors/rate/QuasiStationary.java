package dev.tocsin.detectors.rate;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * SRP's start: the law of the SR statistic after a long run without an alarm, (4.5) in Polunchenko, Tartakovsky and
 * Mukhopadhyay. It is kept as a table of the carry's distribution function. Immutable.
 */
final class QuasiStationary implements Start {
    /** Into how many parts the table splits a gap between nodes, where one step of the statistic spans that gap. */
    private static final int PARTS = 8;

    private final double[] carries;
    private final double[] probabilities;
    private final double mean;

    QuasiStationary(RunLengths runs) {
        Mesh mesh = runs.mesh();
        double[] weights = runs.fromQuasiStationary();
        mean = Math.max(0, RunLengths.mean(weights, mesh.tabulate(Math::expm1)));
        carries = knots(mesh, runs.ratio().spread());
        probabilities = new double[carries.length];
        // The law is its own image under one more step, which turns weights at nodes into a distribution function.
        Increment normal = Increment.normal(runs.ratio());
        for (int i = 1; i < carries.length; i++) {
            double logStatistic = Procedure.SRP.logStatistic(carries[i]);
            double below = RunLengths.mean(weights, mesh.tabulate(carry -> 1 - normal.atLeast(logStatistic - carry)));
            probabilities[i] = Math.max(probabilities[i - 1], below);
        }
    }

    /** The ends of the mesh, the points half way between its nodes, and more between those where steps are long. */
    private static double[] knots(Mesh mesh, double step) {
        DoubleStream.Builder knots = DoubleStream.builder().add(0);
        for (int i = 0; i < mesh.size(); i++) {
            double from = (mesh.node(Math.max(0, i - 1)) + mesh.node(i)) / 2;
            double to = (mesh.node(i) + mesh.node(Math.min(mesh.size() - 1, i + 1))) / 2;
            int parts = to - from < 2 * step ? PARTS : 1;
            IntStream.rangeClosed(1, parts).forEach(part -> knots.add(from + (to - from) * part / parts));
        }
        return knots.build().toArray();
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
    public double[] weights(RunLengths runs) {
        return runs.fromQuasiStationary();
    }

    /** The value that the statistic is below with this probability. */
    double quantile(double probability) {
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
