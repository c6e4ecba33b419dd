package dev.tocsin.detectors.grid.residual;

import dev.tocsin.detectors.Channels;
import dev.tocsin.detectors.Internal;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** An estimator's space without the gaps and faults of the sample just measured. Valid as long as its residuals are. */
@Internal
public record ReducedSpace(StateEstimator estimator, Residuals residuals) implements ResidualSpace {
    @Override
    public Channels names() {
        return estimator.names();
    }

    @Override
    public int[] meters() {
        return estimator.meters();
    }

    @Override
    public int degrees() {
        return residuals.degrees;
    }

    @Override
    public int[] spareMeters() {
        return estimator.spareMeters();
    }

    @Override
    public int distinctMeters() {
        return estimator.distinctMeters();
    }

    @Override
    public double redundancy(int meter) {
        return estimator.has(meter) ? residuals.weights[meter] : 0;
    }

    @Override
    public double mwPerSigma(int meter) {
        return estimator.noiseMw(meter) / Math.sqrt(redundancy(meter));
    }

    @Override
    public double[] correlations(int meter) {
        double[] column = signature(Fault.ofMeter(meter));
        Arrays.setAll(
                column,
                other -> redundancy(other) > 0 ? column[other] * mwPerSigma(meter) / Math.sqrt(redundancy(other)) : 0);
        return column;
    }

    /** What 1 MW of a fault adds to the readings, each over its meter's noise. */
    public double[] direction(Fault fault) {
        double[] direction = new double[names().size()];
        fault.addTo(direction, 1);
        Arrays.setAll(direction, meter -> estimator.has(meter) ? direction[meter] / estimator.noiseMw(meter) : 0);
        return direction;
    }

    /** The residuals that it leaves. */
    public double[] signature(Fault fault) {
        double[] signature = new double[names().size()];
        weigh(direction(fault), signature, new double[signature.length]);
        return signature;
    }

    /** What it adds to each branch's estimated flow. */
    public double[] flowsMovedBy(Fault fault) {
        double[] direction = direction(fault);
        double[] signature = new double[direction.length];
        double[] moved = new double[direction.length];
        weigh(direction, signature, moved);
        // What the gaps take up is no more part of the estimate than the residuals are.
        residuals.gaps.solve(direction, new double[residuals.faultMw.length], new double[residuals.faultMw.length]);
        estimator.flows(direction, signature, moved, residuals);
        return moved;
    }

    @Override
    public void weigh(double[] in, double[] out, double[] scratch) {
        estimator.weigh(in, out, scratch);
        residuals.gaps.remove(estimator, out);
    }

    @Override
    public void measure(Residuals other) {
        estimator.measure(other);
    }

    @Override
    public ResidualCovariance.@Nullable History history() {
        return null;
    }
}
