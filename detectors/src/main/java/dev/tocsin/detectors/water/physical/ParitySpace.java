package dev.tocsin.detectors.water.physical;

import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.water.Matrix;
import dev.tocsin.detectors.water.StateSpace;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Removes the unknown state from a window of sensor readings, section 3.2 of Do, Fillatre and Nikiforov.
 *
 * <p>Readings are whitened by R, then projected off an orthonormal basis of the columns of 𝒞. That gives the paper's
 * 𝒲ᵀΣ⁻¹𝒲 for any rank of 𝒞, without forming it. Vectors hold one sample after another, oldest first.
 */
@Internal
public final class ParitySpace {
    private static final double RANK_TOLERANCE = 1e-10;

    private final StateSpace system;
    private final int length;
    private final int sensors;
    private final double[][] root;
    private final List<double[]> basis = new ArrayList<>();

    public ParitySpace(StateSpace system, int length) {
        this.system = system;
        this.length = length;
        this.sensors = system.sensors().size();
        this.root = system.noiseRoot();
        double[] none = new double[system.channels().size() - sensors];
        for (int i = 0; i < system.states(); i++) {
            double[] state = new double[system.states()];
            state[i] = 1;
            double[] column = new double[length * sensors];
            for (int t = 0; t < length; t++) {
                System.arraycopy(system.step(state, none), 0, column, t * sensors, sensors);
            }
            double before = norm(whiten(column));
            if (!Double.isFinite(before)) {
                throw new InputException("the state overflows within " + Text.count(length, "sample")
                        + "; check A, which must describe one sampling period");
            }
            double[] rest = project(column);
            double after = norm(rest);
            if (after > RANK_TOLERANCE * before) {
                basis.add(Arrays.stream(rest).map(value -> value / after).toArray());
            }
        }
    }

    /** Whether anything of a signature is left once the state is removed, beyond rounding error. */
    public boolean reveals(double[] signature) {
        return norm(project(signature)) > Math.max(1e-6, 10 * RANK_TOLERANCE * norm(whiten(signature)));
    }

    /** The part of the readings that no state explains, in standard deviations of the noise. */
    double[] project(double[] readings) {
        double[] rest = whiten(readings);
        // The second pass removes what rounding left of the first.
        for (int pass = 0; pass < 2; pass++) {
            for (double[] direction : basis) {
                double share = Matrix.dot(direction, rest);
                for (int i = 0; i < rest.length; i++) {
                    rest[i] -= share * direction[i];
                }
            }
        }
        return rest;
    }

    /** The newest reading of one sensor, less what the best state explains, in the sensor's units. */
    double newestResidual(double[] readings, int sensor) {
        return Matrix.dot(root[sensor], 0, project(readings), (length - 1) * sensors, sensor + 1);
    }

    double[] whiten(double[] readings) {
        double[] white = new double[readings.length];
        for (int at = 0; at < white.length; at += sensors) {
            for (int i = 0; i < sensors; i++) {
                white[at + i] = (readings[at + i] - Matrix.dot(root[i], 0, white, at, i)) / root[i][i];
            }
        }
        return white;
    }

    /**
     * The weights on all channels that give φᵀ(y − 𝒟u − 𝒢d), equations (15) and (23), for a projected signature. The
     * inputs' weights come from running the plant's adjoint backwards, so 𝒟 and 𝒢 are not formed either.
     */
    double[] weights(double[] projected) {
        int width = system.channels().size();
        int demandsAt = sensors + system.controls().size();
        double[] weights = new double[length * width];
        double[] later = new double[system.states()];
        for (int t = length - 1; t >= 0; t--) {
            double[] phi = Arrays.copyOfRange(projected, t * sensors, (t + 1) * sensors);
            for (int i = sensors - 1; i >= 0; i--) {
                for (int j = i + 1; j < sensors; j++) {
                    phi[i] -= root[j][i] * phi[j];
                }
                phi[i] /= root[i][i];
            }
            double[] row = new double[width];
            system.d().addTransposedProduct(phi, row, sensors);
            system.b().addTransposedProduct(later, row, sensors);
            system.g().addTransposedProduct(phi, row, demandsAt);
            system.f().addTransposedProduct(later, row, demandsAt);
            for (int i = 0; i < width; i++) {
                weights[t * width + i] = i < sensors ? phi[i] : -row[i];
            }
            double[] now = new double[later.length];
            system.c().addTransposedProduct(phi, now, 0);
            system.a().addTransposedProduct(later, now, 0);
            later = now;
        }
        return weights;
    }

    static double norm(double[] vector) {
        return Math.sqrt(Matrix.dot(vector, vector));
    }
}
