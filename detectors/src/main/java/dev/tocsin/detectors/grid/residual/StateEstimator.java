package dev.tocsin.detectors.grid.residual;

import dev.tocsin.detectors.InputException;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Random;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixSparseCSC;
import org.ejml.sparse.csc.CommonOps_DSCC;
import org.ejml.sparse.csc.decomposition.chol.CholeskyUpLooking_DSCC;
import org.ejml.sparse.csc.misc.TriangularSolver_DSCC;
import org.jspecify.annotations.Nullable;

/**
 * Weighted least-squares state estimation for one set of meters. With u the readings over their noise and L a
 * {@link ColumnBasis}, the residuals are P u, where P = I − L (LᵀL)⁻¹ Lᵀ. The sparse gain matrix LᵀL is factorised
 * once, and P is never formed.
 */
final class StateEstimator extends TabulatedSpace {
    private final MeterModel model;
    private final int[] spareMeters;
    /** The transpose of L. */
    private final DMatrixSparseCSC basis;

    private final DMatrixSparseCSC cholesky;

    /** One over each meter's noise, and over the root of its redundancy. */
    private final double[] precisions;

    private final double[] normalisers;
    private final boolean hasOffsets;
    private final int distinctMeters;

    StateEstimator(MeterModel model, BitSet set) {
        super(model.names(), set.stream().toArray());
        this.model = model;
        ColumnBasis columns = new ColumnBasis(model, set);
        spareMeters = columns.spareMeters();
        basis = columns.transposed();
        int[] place = MinimumDegree.places(gain());
        for (int at = 0; at < basis.nz_length; at++) {
            basis.nz_rows[at] = place[basis.nz_rows[at]];
        }
        basis.indicesSorted = false;
        cholesky = factorise(gain());
        double[] scratch = new double[basis.numRows];
        for (int meter : meters) {
            double own = 1 - leverage(meter, scratch);
            redundancy[meter] = own > CRITICAL ? own : 0;
        }
        precisions = IntStream.range(0, basis.numCols)
                .mapToDouble(meter -> 1 / model.noiseMw(meter))
                .toArray();
        normalisers = Arrays.stream(redundancy).map(own -> 1 / Math.sqrt(own)).toArray();
        hasOffsets = set.stream().anyMatch(meter -> model.offsetMw(meter) != 0);
        distinctMeters = countDistinct();
    }

    private DMatrixSparseCSC gain() {
        return CommonOps_DSCC.mult(basis, CommonOps_DSCC.transpose(basis, null, null), null);
    }

    private static DMatrixSparseCSC factorise(DMatrixSparseCSC gain) {
        if (gain.numRows == 0) {
            return gain;
        }
        CholeskyUpLooking_DSCC decomposition = new CholeskyUpLooking_DSCC();
        if (!decomposition.decompose(gain)) {
            throw new InputException("the state cannot be estimated from these meters: their equations are too close"
                    + " to singular; check the model for extreme reactances or noise levels");
        }
        return decomposition.getT(null);
    }

    /** lᵀ (LᵀL)⁻¹ l for the meter's row l, by a forward solve that visits only the entries that it fills. */
    private double leverage(int meter, double[] zeros) {
        BitSet filled = new BitSet();
        for (int at = basis.col_idx[meter]; at < basis.col_idx[meter + 1]; at++) {
            zeros[basis.nz_rows[at]] = basis.nz_values[at];
            filled.set(basis.nz_rows[at]);
        }
        double sum = 0;
        for (int column = filled.nextSetBit(0); column >= 0; column = filled.nextSetBit(column + 1)) {
            int diagonal = cholesky.col_idx[column];
            int end = cholesky.col_idx[column + 1];
            double solved = zeros[column] / cholesky.nz_values[diagonal];
            zeros[column] = 0;
            sum += solved * solved;
            for (int at = diagonal + 1; at < end; at++) {
                zeros[cholesky.nz_rows[at]] -= cholesky.nz_values[at] * solved;
            }
            if (diagonal + 1 < end) {
                // The column's parent in the elimination tree leads on to all its other rows.
                filled.set(cholesky.nz_rows[diagonal + 1]);
            }
        }
        return sum;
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
        if (basis.numRows > 0) {
            TriangularSolver_DSCC.solveL(cholesky, state);
            TriangularSolver_DSCC.solveTranL(cholesky, state);
        }
        for (int meter : meters) {
            double fitted = 0;
            for (int at = starts[meter]; at < starts[meter + 1]; at++) {
                fitted += values[at] * state[rows[at]];
            }
            out[meter] = in[meter] - fitted;
        }
    }

    /**
     * Another estimator's residuals pass through P unchanged, but they hold no phase shifts to subtract. They are known
     * by their size: all of such a sample is residual, while readings are mostly flow.
     */
    @Override
    public void measure(Residuals residuals) {
        residuals.degrees = degrees() - residuals.gaps.find(this, residuals);
        double wholeSample = estimate(residuals, 1);
        if (hasOffsets && wholeSample < 2 * residuals.sumOfSquares) {
            estimate(residuals, 0);
        }
        for (int meter : meters) {
            double weight = redundancy[meter] - residuals.gaps.lostBy(meter);
            boolean tested = weight > CRITICAL && !Double.isNaN(residuals.readings[meter]);
            double normaliser = weight == redundancy[meter] ? normalisers[meter] : 1 / Math.sqrt(weight);
            residuals.weights[meter] = tested ? weight : 0;
            residuals.normalised[meter] = tested ? ResidualSpace.bounded(residuals.weighed[meter] * normaliser) : 0;
        }
    }

    /** Sets the residuals and their sum of squares, and returns that of the readings themselves. */
    private double estimate(Residuals residuals, double offsetShare) {
        double wholeSample = 0;
        for (int meter : meters) {
            double reading = residuals.readings[meter];
            if (Double.isNaN(reading)) {
                residuals.whitened[meter] = 0;
            } else {
                double precision = precisions[meter];
                residuals.whitened[meter] =
                        ResidualSpace.bounded((reading - offsetShare * model.offsetMw(meter)) * precision);
                wholeSample += (reading * precision) * (reading * precision);
            }
        }
        weigh(residuals.whitened, residuals.weighed, residuals.scratch);
        residuals.gaps.remove(this, residuals.weighed);
        double sum = 0;
        for (int meter : meters) {
            sum += residuals.weighed[meter] * residuals.weighed[meter];
        }
        residuals.sumOfSquares = sum;
        return wholeSample;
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
        return model.noiseMw(meter) / Math.sqrt(redundancy[meter]);
    }

    @Override
    public ResidualCovariance.@Nullable History history() {
        return null;
    }
}
