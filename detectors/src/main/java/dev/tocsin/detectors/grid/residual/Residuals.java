package dev.tocsin.detectors.grid.residual;

import java.util.Arrays;

/** One sample's residuals, and room to work them out. Each thread has one, so that no series holds large arrays. */
public final class Residuals {
    private static final ThreadLocal<Residuals> OF_THREAD = ThreadLocal.withInitial(() -> new Residuals(0));

    /** In MW; NaN where there is none. */
    final double[] readings;
    /** Each residual over its standard deviation; 0 for a meter that cannot be tested in this sample. */
    public final double[] normalised;
    /** Each meter's redundancy in this sample; 0 for a meter that cannot be tested in it. */
    public final double[] weights;
    /** The factor by which a test has divided each normalised residual, for a noise level that it has learned. */
    public final double[] scales;

    final double[] whitened;
    final double[] weighed;
    public final double[] scratch;
    final MissingMeters gaps;

    /** Q = Rᵀ Σ⁺ R, which is χ² with {@link #degrees}. */
    public double sumOfSquares;

    public int degrees;

    Residuals(int size) {
        readings = new double[size];
        normalised = new double[size];
        weights = new double[size];
        scales = new double[size];
        whitened = new double[size];
        weighed = new double[size];
        scratch = new double[size];
        gaps = new MissingMeters(size);
    }

    /** This thread's, with no readings, for this many meters. */
    public static Residuals empty(int size) {
        Residuals residuals = OF_THREAD.get();
        if (residuals.readings.length < size) {
            residuals = new Residuals(size);
            OF_THREAD.set(residuals);
        }
        Arrays.fill(residuals.readings, 0, size, Double.NaN);
        Arrays.fill(residuals.whitened, 0, size, 0);
        Arrays.fill(residuals.scales, 0, size, 1);
        return residuals;
    }

    /** Divides a normalised residual by a noise level. */
    public void rescale(int meter, double scale) {
        normalised[meter] /= scale;
        scales[meter] *= scale;
    }
}
