package dev.tocsin.detectors.grid.residual;

import dev.tocsin.detectors.InputException;
import java.util.Arrays;
import org.ejml.data.DMatrixSparseCSC;
import org.ejml.sparse.csc.CommonOps_DSCC;
import org.ejml.sparse.csc.decomposition.chol.CholeskyUpLooking_DSCC;
import org.ejml.sparse.csc.misc.TriangularSolver_DSCC;

/** The sparse Cholesky factor of LᵀL, for a basis L that is given by its transpose. Immutable. */
final class GainMatrix {
    private final DMatrixSparseCSC basis;
    private final DMatrixSparseCSC cholesky;

    GainMatrix(DMatrixSparseCSC basis) {
        this.basis = basis;
        DMatrixSparseCSC gain = product(basis);
        CholeskyUpLooking_DSCC decomposition = new CholeskyUpLooking_DSCC();
        if (gain.numRows > 0 && !decomposition.decompose(gain)) {
            throw new InputException("the state cannot be estimated from these meters: their equations are too close"
                    + " to singular; check the model for extreme reactances or noise levels");
        }
        cholesky = gain.numRows > 0 ? decomposition.getL() : gain;
    }

    static DMatrixSparseCSC product(DMatrixSparseCSC basis) {
        return CommonOps_DSCC.mult(basis, CommonOps_DSCC.transpose(basis, null, null), null);
    }

    /** Multiplies a vector by (LᵀL)⁻¹, in place. */
    void solve(double[] vector) {
        if (basis.numRows > 0) {
            TriangularSolver_DSCC.solveL(cholesky, vector);
            TriangularSolver_DSCC.solveTranL(cholesky, vector);
        }
    }

    /** lᵀ (LᵀL)⁻¹ l for each row l of L. */
    double[] leverages() {
        double[] inverse = selectedInverse();
        double[] leverages = new double[basis.numCols];
        for (int meter = 0; meter < leverages.length; meter++) {
            for (int a = basis.col_idx[meter]; a < basis.col_idx[meter + 1]; a++) {
                for (int b = a; b < basis.col_idx[meter + 1]; b++) {
                    int column = Math.min(basis.nz_rows[a], basis.nz_rows[b]);
                    int at = Arrays.binarySearch(
                            cholesky.nz_rows,
                            cholesky.col_idx[column],
                            cholesky.col_idx[column + 1],
                            Math.max(basis.nz_rows[a], basis.nz_rows[b]));
                    leverages[meter] += (a == b ? 1 : 2) * basis.nz_values[a] * basis.nz_values[b] * inverse[at];
                }
            }
        }
        return leverages;
    }

    /** The entries of (LᵀL)⁻¹ at the places of the factor's own, by Takahashi's recurrence from the last column back. */
    private double[] selectedInverse() {
        int[] starts = cholesky.col_idx;
        int[] rows = cholesky.nz_rows;
        double[] values = cholesky.nz_values;
        double[] inverse = new double[cholesky.nz_length];
        for (int column = basis.numRows - 1; column >= 0; column--) {
            int diagonal = starts[column];
            int end = starts[column + 1];
            for (int a = diagonal + 1; a < end; a++) {
                // The rows below a in this column are all among those of a's own column.
                int there = starts[rows[a]];
                double sum = inverse[there] * values[a];
                for (int b = a + 1; b < end; b++) {
                    while (rows[there] != rows[b]) {
                        there++;
                    }
                    sum += inverse[there] * values[b];
                    inverse[b] += inverse[there] * values[a];
                }
                inverse[a] += sum;
            }
            double own = 1 / values[diagonal];
            for (int a = diagonal + 1; a < end; a++) {
                inverse[a] /= -values[diagonal];
                own -= inverse[a] * values[a];
            }
            inverse[diagonal] = own / values[diagonal];
        }
        return inverse;
    }
}
