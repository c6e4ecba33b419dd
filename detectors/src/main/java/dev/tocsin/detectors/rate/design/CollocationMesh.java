package dev.tocsin.detectors.rate.design;

import dev.tocsin.detectors.Internal;
import java.util.Arrays;
import java.util.List;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.TreeSet;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Continuous piecewise polynomials of the carry, from 0 to the threshold's, each held as its values at the nodes.
 *
 * <p>Run lengths are smooth in the carry but for layers, one step of the statistic thick, at the threshold and at
 * CUSUM's floor. Elements grow geometrically away from those, so their number rises only with the logarithm of how faint
 * the change is, where the paper's uniform grid would need millions of cells.
 */
@Internal
public final class CollocationMesh {
    private static final int DEGREE = 8;
    private static final double WIDEST = 2;
    private static final double GROWTH = 3;

    private static final double NARROWEST = 0.1;
    private static final double NOISE_LENGTHS = 3;

    /** A range of carries below this share of one step is a single point: the statistic remembers nothing. */
    private static final double POINT = 1e-9;

    /** A rate of zero that is further than this many deviations from the mean leaves no trace in the run lengths. */
    private static final double REMOTE_VERTEX = 12;

    private static final int CORNERS = 5;

    /** Chebyshev's extreme points on [0, 1], and their barycentric weights. */
    private static final double[] POINTS = IntStream.rangeClosed(0, DEGREE)
            .mapToDouble(i -> (1 - Math.cos(Math.PI * i / DEGREE)) / 2)
            .toArray();

    private static final double[] BARYCENTRIC = IntStream.rangeClosed(0, DEGREE)
            .mapToDouble(i -> (i % 2 == 0 ? 1 : -1) * (i % DEGREE == 0 ? 0.5 : 1))
            .toArray();

    private final double[] edges;

    CollocationMesh(Procedure procedure, LikelihoodRatio ratio, double logThreshold) {
        double top = procedure.carry(logThreshold);
        double step = Math.min(1, ratio.spread());
        if (top < POINT * step) {
            edges = new double[] {0};
            return;
        }
        NavigableSet<Double> cuts = new TreeSet<>(List.of(0.0, top));
        if (-ratio.vertex() < REMOTE_VERTEX) {
            addCorners(cuts, procedure, ratio, logThreshold);
        }
        // Where SR's steady climb of one a sample outruns its noise, the quasi-stationary law is steep near the top.
        double narrow = procedure == Procedure.CUSUM
                ? WIDEST
                : Math.max(NARROWEST, NOISE_LENGTHS * step * step * Math.exp(top));
        double depth = 0;
        double width = 2 * step;
        while (width < WIDEST) {
            depth += width;
            addIfClear(cuts, top - depth, width / 2);
            if (procedure == Procedure.CUSUM) {
                addIfClear(cuts, depth, width / 2);
            }
            width = depth < 1 ? Math.min(narrow, width * GROWTH) : width * GROWTH;
        }
        DoubleStream.Builder all = DoubleStream.builder().add(0);
        for (double cut : cuts.tailSet(0.0, false)) {
            double from = Objects.requireNonNull(cuts.lower(cut));
            int parts = (int) Math.ceil((cut - from) / WIDEST);
            IntStream.range(1, parts).forEach(part -> all.add(from + (cut - from) * part / parts));
            all.add(cut);
        }
        edges = all.build().toArray();
    }

    /**
     * log Λ has an extreme at a rate of zero, where its density is infinite. So run lengths have a corner, shaped like a
     * root, at each carry from which a row of zeros just reaches the threshold (for a drop) or the floor (for a rise).
     */
    private static void addCorners(
            NavigableSet<Double> cuts, Procedure procedure, LikelihoodRatio ratio, double logThreshold) {
        if (ratio.direction() > 0 && procedure != Procedure.CUSUM) {
            return;
        }
        double extreme = ratio.log(ratio.vertex());
        double scale = Math.min(1, Math.abs(extreme));
        double reached = ratio.direction() > 0 ? 0 : logThreshold;
        for (int zeros = 1; zeros <= CORNERS && reached - extreme > -scale; zeros++) {
            double corner = reached - extreme;
            addIfClear(cuts, corner, scale * 1e-6);
            for (int level = 1; level <= 4 - zeros; level++) {
                double offset = scale * Math.pow(0.2, level);
                addIfClear(cuts, corner - ratio.direction() * offset, offset / 2);
            }
            reached = corner > 0 ? procedure.logStatistic(corner) : Double.NEGATIVE_INFINITY;
        }
    }

    private static void addIfClear(NavigableSet<Double> cuts, double cut, double clearance) {
        Double below = cuts.floor(cut);
        Double above = cuts.ceiling(cut);
        if (below != null && above != null && cut - below >= clearance && above - cut >= clearance) {
            cuts.add(cut);
        }
    }

    /** The number of nodes. */
    int size() {
        return elements() * DEGREE + 1;
    }

    int elements() {
        return edges.length - 1;
    }

    /** The carry at which an element begins; one past the last element, the threshold's. */
    double edge(int element) {
        return edges[element];
    }

    double node(int index) {
        int element = index / DEGREE;
        return element == elements()
                ? edges[element]
                : edges[element] + (edges[element + 1] - edges[element]) * POINTS[index % DEGREE];
    }

    /** A function's values at the nodes. */
    public double[] tabulate(DoubleUnaryOperator function) {
        return IntStream.range(0, size()).mapToDouble(this::node).map(function).toArray();
    }

    /** The weights that turn values at the nodes into the value at this carry. */
    double[] weightsAt(double carry) {
        double[] weights = new double[size()];
        int found = Arrays.binarySearch(edges, carry);
        addWeights(Math.max(0, Math.min(elements() - 1, found < 0 ? -found - 2 : found)), carry, 1, weights);
        return weights;
    }

    /** Adds so much of the weights at a carry within this element. */
    void addWeights(int element, double carry, double share, double[] weights) {
        if (elements() == 0) {
            weights[0] += share;
            return;
        }
        int first = element * DEGREE;
        double x = (carry - edges[element]) / (edges[element + 1] - edges[element]);
        double sum = 0;
        for (int i = 0; i <= DEGREE; i++) {
            if (Math.abs(x - POINTS[i]) < 1e-100) {
                weights[first + i] += share;
                return;
            }
            sum += BARYCENTRIC[i] / (x - POINTS[i]);
        }
        for (int i = 0; i <= DEGREE; i++) {
            weights[first + i] += share * BARYCENTRIC[i] / ((x - POINTS[i]) * sum);
        }
    }
}
