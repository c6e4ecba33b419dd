package dev.tocsin.detectors.grid.residual;

import dev.tocsin.detectors.Internal;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** One sample's residuals, and room to work them out. Each thread has one, so that no series holds large arrays. */
public final class Residuals {
    /** The most faults that can be set aside. */
    @Internal
    public static final int MOST_FAULTS = 32;

    private static final double RARE = 2.5;
    private static final ThreadLocal<Residuals> OF_THREAD = ThreadLocal.withInitial(() -> new Residuals(0));

    /** In MW; NaN where there is none. */
    @Internal
    public final double[] readings;
    /** The MW that each meter is expected to read beyond the DC model. */
    @Internal
    public final double[] corrections;
    /** How far the model's own error may move each of {@link #normalised}. */
    @Internal
    public final double[] slack;
    /** Each residual over its standard deviation; 0 for a meter that cannot be tested in this sample. */
    public final double[] normalised;
    /** Each meter's redundancy in this sample; 0 for a meter that cannot be tested in it. */
    public final double[] weights;
    /** The factor by which a test has divided each normalised residual, for a noise level that it has learned. */
    public final double[] scales;

    final double[] whitened;
    /** Each residual over its meter's noise. */
    @Internal
    public final double[] weighed;

    final double[] fitted;
    /** Room for each branch's flow. */
    @Internal
    public final double[] flows;

    public final double[] scratch;
    final MissingMeters gaps;

    /** Q = Rᵀ Σ⁺ R, which is χ² with {@link #degrees}. */
    public double sumOfSquares;

    public int degrees;

    /** The faults that a state estimate allows for, at any size. The list is replaced, and never changed. */
    @Internal
    public List<Fault> setAside = List.of();
    /** The size of each of them; NaN if the sample cannot show it. */
    @Internal
    public final double[] faultMw = new double[MOST_FAULTS + 1];

    @Internal
    public final double[] faultDeviationMw = new double[MOST_FAULTS + 1];
    /** Whether the sample seems to hold another estimator's residuals rather than readings. */
    @Internal
    public boolean estimatedElsewhere;

    Residuals(int size) {
        readings = new double[size];
        corrections = new double[size];
        slack = new double[size];
        flows = new double[size];
        fitted = new double[size];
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
        Arrays.fill(residuals.corrections, 0, size, 0);
        Arrays.fill(residuals.slack, 0, size, 0);
        residuals.setAside = List.of();
        return residuals;
    }

    /** A copy of the readings, not yet measured, with one more fault set aside. */
    @Internal
    public Residuals alsoWithout(Fault fault) {
        Residuals copy = new Residuals(readings.length);
        System.arraycopy(readings, 0, copy.readings, 0, readings.length);
        Arrays.fill(copy.scales, 1);
        copy.setAside = Stream.concat(setAside.stream(), Stream.of(fault)).toList();
        return copy;
    }

    /** Divides a normalised residual by a noise level. */
    public void rescale(int meter, double scale) {
        normalised[meter] /= scale;
        slack[meter] /= scale;
        scales[meter] *= scale;
    }

    @Internal
    public boolean isSetAside(Fault fault) {
        return !setAside.isEmpty() && setAside.contains(fault);
    }

    /** The value, but with the meter's slack taken off whatever noise of this standard deviation would rarely give. */
    @Internal
    public double tamed(int meter, double value, double deviation) {
        double size = Math.abs(value);
        return size <= RARE * deviation ? value : Math.copySign(Math.max(RARE * deviation, size - slack[meter]), value);
    }

    /** What is left of a value on the scale of {@link #normalised} once the meter's slack is taken off its size. */
    @Internal
    public double beyondSlack(int meter, double value) {
        return slack[meter] == 0 ? value : Math.copySign(Math.max(0, Math.abs(value) - slack[meter]), value);
    }
}
