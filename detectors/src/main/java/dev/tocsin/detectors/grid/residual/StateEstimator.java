package dev.tocsin.detectors.grid.residual;

import dev.tocsin.detectors.Internal;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixSparseCSC;
import org.jspecify.annotations.Nullable;

/**
 * Weighted least-squares state estimation for one set of meters. With u the readings over their noise and L a
 * {@link ColumnBasis}, the residuals are P u, where P = I − L (LᵀL)⁻¹ Lᵀ. The sparse gain matrix LᵀL is factorised
 * once, and P is never formed.
 */
@Internal
public final class StateEstimator extends TabulatedSpace {
    /** A meter that keeps less than this share of its redundancy beside the gaps keeps only a rounding error. */
    private static final double LEAST_KEPT = 1e-7;

    private final MeterModel model;
    private final boolean[] members;
    private final int[] spareMeters;
    /** The transpose of L. */
    private final DMatrixSparseCSC basis;

    private final GainMatrix gain;
    private final double[] noise;

    /** One over each meter's noise, and over the root of its redundancy. */
    private final double[] precisions;

    private final double[] normalisers;
    /** Whether the weights follow the readings, whose sizes over their noise then say nothing. */
    private final boolean reweighted;

    private final boolean hasOffsets;
    private final int distinctMeters;
    private final BranchFlows branchFlows;

    StateEstimator(MeterModel model, BitSet set) {
        super(model.names(), set.stream().toArray());
        this.model = model;
        members = new boolean[names.size()];
        set.stream().forEach(meter -> members[meter] = true);
        ColumnBasis columns = new ColumnBasis(model, set);
        spareMeters = columns.spareMeters();
        basis = columns.transposed();
        int[] place = MinimumDegree.places(GainMatrix.product(basis));
        for (int at = 0; at < basis.nz_length; at++) {
            basis.nz_rows[at] = place[basis.nz_rows[at]];
        }
        basis.indicesSorted = false;
        gain = new GainMatrix(basis);
        double[] leverages = gain.leverages();
        Arrays.setAll(
                redundancy, meter -> set.get(meter) && 1 - leverages[meter] > CRITICAL ? 1 - leverages[meter] : 0);
        noise = IntStream.range(0, basis.numCols).mapToDouble(model::noiseMw).toArray();
        precisions = Arrays.stream(noise).map(mw -> 1 / mw).toArray();
        normalisers = Arrays.stream(redundancy).map(own -> 1 / Math.sqrt(own)).toArray();
        reweighted = false;
        hasOffsets = set.stream().anyMatch(meter -> model.offsetMw(meter) != 0);
        distinctMeters = countDistinct();
        branchFlows = new BranchFlows(model, (BitSet) set.clone());
    }

    private StateEstimator(StateEstimator base, double[] noiseMw) {
        super(base.names, base.meters);
        model = base.model;
        members = base.members;
        spareMeters = base.spareMeters;
        reweighted = true;
        hasOffsets = base.hasOffsets;
        distinctMeters = base.distinctMeters;
        branchFlows = base.branchFlows;
        noise = noiseMw;
        basis = base.basis.copy();
        for (int meter : meters) {
            for (int at = basis.col_idx[meter]; at < basis.col_idx[meter + 1]; at++) {
                basis.nz_values[at] *= base.noise[meter] / noise[meter];
            }
        }
        gain = new GainMatrix(basis);
        double[] leverages = gain.leverages();
        Arrays.setAll(redundancy, meter -> base.redundancy[meter] > 0 ? Math.max(0, 1 - leverages[meter]) : 0);
        precisions = Arrays.stream(noise).map(mw -> 1 / mw).toArray();
        normalisers = Arrays.stream(redundancy).map(own -> 1 / Math.sqrt(own)).toArray();
    }

    /** The same meters with other noise levels. It keeps the basis and the ordering, which are most of the cost. */
    StateEstimator reweighted(double[] noiseMw) {
        return new StateEstimator(this, noiseMw);
    }

    /** Meters that move together give the same normalised residual, up to its sign, for any readings. */
    private int countDistinct() {
        Random random = new Random(1);
        double[] probe = new double[basis.numCols];
        Arrays.stream(meters).forEach(meter -> probe[meter] = random.nextGaussian());
        double[] residual = project(probe);
        double[] sizes = Arrays.stream(meters)
                .filter(meter -> redundancy[meter] > 0)
                .mapToDouble(meter -> Math.abs(residual[meter]) / Math.sqrt(redundancy[meter]))
                .sorted()
                .toArray();
        return (int) IntStream.range(0, sizes.length)
                .filter(i -> i == 0 || sizes[i] - sizes[i - 1] > 1e-7)
                .count();
    }

    private double[] project(double[] whitened) {
        double[] residual = new double[whitened.length];
        weigh(whitened, residual, new double[basis.numRows]);
        return residual;
    }

    @Override
    public void weigh(double[] in, double[] out, double[] state) {
        int[] starts = basis.col_idx;
        int[] rows = basis.nz_rows;
        double[] values = basis.nz_values;
        Arrays.fill(state, 0, basis.numRows, 0);
        Arrays.fill(out, 0, basis.numCols, 0);
        for (int meter : meters) {
            double value = in[meter];
            for (int at = starts[meter]; value != 0 && at < starts[meter + 1]; at++) {
                state[rows[at]] += values[at] * value;
            }
        }
        gain.solve(state);
        for (int meter : meters) {
            double fitted = 0;
            for (int at = starts[meter]; at < starts[meter + 1]; at++) {
                fitted += values[at] * state[rows[at]];
            }
            out[meter] = in[meter] - fitted;
        }
    }

    /**
     * The part of {@link #measure} that {@link #flows} needs.
     *
     * <p>Another estimator's residuals pass through P unchanged, but they hold no phase shifts to subtract. They are known
     * by their size: all of such a sample is residual, while readings are mostly flow.
     */
    public void fit(Residuals residuals) {
        residuals.degrees = degrees() - residuals.gaps.find(this, residuals);
        residuals.estimatedElsewhere = estimate(residuals, 1);
        if (hasOffsets && residuals.estimatedElsewhere) {
            estimate(residuals, 0);
        }
    }

    @Override
    public void measure(Residuals residuals) {
        fit(residuals);
        for (int meter : meters) {
            double weight = redundancy[meter] - residuals.gaps.lostBy(meter);
            boolean tested = weight > Math.max(CRITICAL, LEAST_KEPT * redundancy[meter])
                    && !Double.isNaN(residuals.readings[meter]);
            double normaliser = weight == redundancy[meter] ? normalisers[meter] : 1 / Math.sqrt(weight);
            residuals.weights[meter] = tested ? weight : 0;
            residuals.normalised[meter] = tested ? ResidualSpace.bounded(residuals.weighed[meter] * normaliser) : 0;
        }
    }

    /** Sets the residuals and their sum of squares, and returns whether they are most of the readings themselves. */
    private boolean estimate(Residuals residuals, double offsetShare) {
        double wholeSample = 0;
        for (int meter : meters) {
            double reading = residuals.readings[meter];
            if (Double.isNaN(reading)) {
                residuals.whitened[meter] = 0;
            } else {
                residuals.whitened[meter] = ResidualSpace.bounded(
                        (reading - offsetShare * model.offsetMw(meter) - residuals.corrections[meter])
                                * precisions[meter]);
                wholeSample += (reading * precisions[meter]) * (reading * precisions[meter]);
            }
        }
        weigh(residuals.whitened, residuals.weighed, residuals.scratch);
        residuals.gaps.remove(this, residuals.weighed);
        wholeSample -= residuals.gaps.lostToFaults();
        residuals.gaps.solve(residuals.whitened, residuals.faultMw, residuals.faultDeviationMw);
        double sum = 0;
        for (int meter : meters) {
            sum += residuals.weighed[meter] * residuals.weighed[meter];
        }
        residuals.sumOfSquares = sum;
        return !reweighted && wholeSample < 2 * sum;
    }

    /**
     * Sets each branch's flow in the DC model, by the estimate that {@link #measure} has just made. That of a branch
     * which is set aside is what its meters show. The model must have a network.
     */
    public void flows(Residuals residuals, double[] flowsMw) {
        flows(residuals.whitened, residuals.weighed, flowsMw, residuals);
        List<Network.Branch> branches = model.network().orElseThrow().branches();
        for (int branch = 0; branch < branches.size(); branch++) {
            flowsMw[branch] -=
                    branches.get(branch).mwPerRadian() * branches.get(branch).shiftRadians();
        }
        for (int i = 0; i < residuals.setAside.size(); i++) {
            if (residuals.setAside.get(i).isBranch() && !Double.isNaN(residuals.faultMw[i])) {
                flowsMw[residuals.setAside.get(i).meter()] += residuals.faultMw[i];
            }
        }
    }

    /** Sets each branch's part of Hx, for whitened readings and their residuals. {@code room} lends its scratch. */
    public void flows(double[] whitened, double[] weighed, double[] flowsMw, Residuals room) {
        Arrays.fill(room.fitted, 0, basis.numCols, 0);
        for (int meter : meters) {
            room.fitted[meter] = (whitened[meter] - weighed[meter]) * noise[meter];
        }
        branchFlows.fill(room.fitted, flowsMw, room.scratch);
    }

    /** dᵀ v for the direction d in which 1 MW of a fault moves the whitened readings. */
    public double along(Fault fault, double[] whitened) {
        double sum = 0;
        for (int term = 0; term < Fault.TERMS; term++) {
            int meter = fault.meterOf(term);
            sum += has(meter) ? Fault.signOf(term) * precisions[meter] * whitened[meter] : 0;
        }
        return sum;
    }

    /** dᵀ d for the same direction. */
    public double precision(Fault fault) {
        double sum = 0;
        for (int term = 0; term < Fault.TERMS; term++) {
            int meter = fault.meterOf(term);
            sum += has(meter) ? precisions[meter] * precisions[meter] : 0;
        }
        return sum;
    }

    public boolean has(int meter) {
        return meter >= 0 && members[meter];
    }

    /** The standard deviation by which a meter is weighted. */
    public double noiseMw(int meter) {
        return noise[meter];
    }

    public MeterModel model() {
        return model;
    }

    @Override
    public double[] correlations(int meter) {
        double[] unit = new double[basis.numCols];
        unit[meter] = 1;
        double[] column = project(unit);
        Arrays.setAll(
                column,
                other -> redundancy[other] > 0 ? column[other] / Math.sqrt(redundancy[meter] * redundancy[other]) : 0);
        return column;
    }

    @Override
    public int[] spareMeters() {
        return spareMeters;
    }

    @Override
    public int distinctMeters() {
        return distinctMeters;
    }

    @Override
    public double mwPerSigma(int meter) {
        return noise[meter] / Math.sqrt(redundancy[meter]);
    }

    @Override
    public ResidualCovariance.@Nullable History history() {
        return null;
    }
}
