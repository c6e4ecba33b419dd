package dev.tocsin.detectors.rate.design;

import java.util.Arrays;
import org.apache.commons.math3.util.MathArrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.factory.LinearSolverFactory_DDRM;
import org.ejml.interfaces.linsol.LinearSolverDense;

/**
 * One step of a statistic that has not alarmed, as a matrix K on a mesh: (K f)(x) is the integral of the paper's
 * kernel against f. It solves the renewal equations u = f + K u.
 */
final class TransitionKernel {
    /** Values of log V at which to split integrals, because log(1 + V) bends around them. */
    private static final double[] BENDS = {-24, -12, -6, -3};

    /** Keeps the equations solvable where an alarm is too unlikely for a double. */
    private static final double LEAST_ALARM = 1e-200;

    private final DMatrixRMaj matrix;

    /**
     * Each equation is scaled by exp(−carry), about how often normal traffic gets there. Otherwise pivoting may bury the
     * equations that matter most under unknowns that are as large as the ARL.
     */
    private final double[] scales;

    private final LinearSolverDense<DMatrixRMaj> solver;

    TransitionKernel(Procedure procedure, IncrementLaw increment, double logThreshold, CollocationMesh mesh) {
        int size = mesh.size();
        matrix = new DMatrixRMaj(size, size);
        scales = mesh.tabulate(carry -> Math.exp(-carry));
        DMatrixRMaj system = new DMatrixRMaj(size, size);
        for (int i = 0; i < size; i++) {
            double alarm = Math.max(LEAST_ALARM, increment.atLeast(logThreshold - mesh.node(i)));
            double[] row = row(procedure, increment, logThreshold, mesh, mesh.node(i));
            // At an ARL of 1e9 the rows of I − K sum to 1e-9 or far less, which subtraction would lose. So the diagonal
            // is found from the other entries, and the unknowns are u(0), whose column is those sums, and u − u(0).
            row[i] = 0;
            double leaving = alarm + Arrays.stream(row).sum();
            for (int j = 0; j < size; j++) {
                matrix.set(i, j, j == i ? 1 - leaving : row[j]);
                system.set(i, j, scales[i] * (j == 0 ? alarm : j == i ? leaving : -row[j]));
            }
        }
        solver = LinearSolverFactory_DDRM.lu(size);
        solver.setA(system);
    }

    private static double[] row(
            Procedure procedure, IncrementLaw increment, double logThreshold, CollocationMesh mesh, double carry) {
        double[] row = new double[mesh.size()];
        double from = Double.NEGATIVE_INFINITY;
        for (int element = 0; element < mesh.elements(); element++) {
            int within = element;
            IncrementLaw.Points points = (logRatio, probability) ->
                    mesh.addWeights(within, procedure.carry(carry + logRatio), probability, row);
            double to = element == mesh.elements() - 1 ? logThreshold : procedure.logStatistic(mesh.edge(element + 1));
            for (double bend : procedure == Procedure.CUSUM ? new double[] {0} : BENDS) {
                if (from < bend && bend < to) {
                    increment.integrate(from - carry, bend - carry, points);
                    from = bend;
                }
            }
            increment.integrate(from - carry, to - carry, points);
            from = to;
        }
        return row;
    }

    /** A copy of K. */
    DMatrixRMaj matrix() {
        return matrix.copy();
    }

    /** The expected sum of f over the steps up to the alarm, from each node. */
    double[] accumulate(double[] function) {
        DMatrixRMaj solution = new DMatrixRMaj(function.length, 1);
        solver.solve(new DMatrixRMaj(MathArrays.ebeMultiply(scales, function)), solution);
        double[] sums = solution.getData();
        for (int i = 1; i < sums.length; i++) {
            sums[i] += sums[0];
        }
        return sums;
    }
}
