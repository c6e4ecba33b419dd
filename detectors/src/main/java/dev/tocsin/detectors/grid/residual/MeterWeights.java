package dev.tocsin.detectors.grid.residual;

import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.state.Fields;
import dev.tocsin.detectors.state.PagedFloats;
import dev.tocsin.detectors.state.Pages;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One series' weights for meters whose noise grows with the reading z: σ² = a·s² + b·(p·z)², with s and p the meter's
 * stated MW and share. The gain matrix is factorised again only when some σ has moved well away from its weight.
 */
@Internal
public final class MeterWeights {
    /** The share of a meter for which none is stated, should b be learned to be above 0. */
    private static final double USUAL_SHARE = 0.01;

    /** A σ may be off by this factor for so many samples, and never too low by more than the last. */
    private static final double TOLERANCE = 1.15;

    private static final int PATIENCE = 16;
    private static final double MOST_TOO_LOW = 2;

    /** The most that the reading may add to σ, as a multiple of the rest. It keeps the gain matrix well conditioned. */
    private static final double WIDEST = 2000;

    private final MeterModel model;
    /** Each meter's σ in the present factorisation; 0 for the model's. */
    private final PagedFloats noise;

    private double floor = 1;
    private double growth;
    private boolean learned;
    private int age;
    private @Nullable StateEstimator base;
    private @Nullable StateEstimator weighted;

    public MeterWeights(MeterModel model, Pages pages) {
        this.model = model;
        noise = pages.floats(model.names().size());
    }

    /** Whether the weights depend on the readings. */
    public boolean isProportional() {
        return learned || model.hasNoiseShares();
    }

    public double floor() {
        return floor;
    }

    public double growth() {
        return learned || !model.hasNoiseShares() ? growth : 1;
    }

    /** Sets a and b. */
    public void setLaw(double floorFactor, double growthFactor) {
        floor = floorFactor;
        growth = growthFactor;
        learned = true;
        age = PATIENCE;
    }

    /** (p·z/s)², which b multiplies. */
    public double relativeSquare(int meter, double readingMw) {
        double share = model.noiseShare(meter) > 0 ? model.noiseShare(meter) : USUAL_SHARE;
        double relative = Math.min(1e6, Math.abs(readingMw) * share / model.noiseMw(meter));
        return relative * relative;
    }

    private double noiseMw(int meter, double readingMw) {
        double factor = learned ? growth : model.noiseShare(meter) > 0 ? 1 : 0;
        return model.noiseMw(meter)
                * Math.sqrt(floor + Math.min(WIDEST * WIDEST * floor, factor * relativeSquare(meter, readingMw)));
    }

    /** The estimator for this sample's readings, given the one with the model's weights. */
    public StateEstimator estimator(StateEstimator unweighted, Residuals residuals) {
        if (!isProportional()) {
            return unweighted;
        }
        age = Math.min(PATIENCE, age + 1);
        boolean stale = false;
        for (int meter : unweighted.meters()) {
            double ratio = noiseMw(meter, residuals.readings[meter]) / noise.get(meter);
            stale |= ratio > MOST_TOO_LOW || (age == PATIENCE && (ratio > TOLERANCE || ratio < 1 / TOLERANCE));
        }
        if (stale) {
            age = 0;
            for (int meter : unweighted.meters()) {
                if (!Double.isNaN(residuals.readings[meter])) {
                    noise.set(meter, noiseMw(meter, residuals.readings[meter]));
                }
            }
        }
        StateEstimator current = weighted;
        if (current == null || stale || !unweighted.equals(base)) {
            current = unweighted.reweighted(IntStream.range(0, noise.length())
                    .mapToDouble(meter -> noise.get(meter) > 0 ? noise.get(meter) : noiseMw(meter, 0))
                    .toArray());
            weighted = current;
            base = unweighted;
        }
        return current;
    }

    /** Scales down the residual of each meter whose noise has outgrown its weight. */
    public void allowForLag(StateEstimator estimator, Residuals residuals) {
        if (isProportional()) {
            for (int meter : estimator.meters()) {
                double ratio = noiseMw(meter, residuals.readings[meter]) / estimator.noiseMw(meter);
                if (ratio > 1) {
                    residuals.rescale(meter, 1 + (ratio - 1) * residuals.weights[meter]);
                }
            }
        }
    }

    public void transfer(Fields fields) {
        floor = fields.of(floor);
        growth = fields.of(growth);
        learned = fields.of(learned);
        age = fields.of(age);
    }
}
