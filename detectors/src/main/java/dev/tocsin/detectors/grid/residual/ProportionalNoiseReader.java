package dev.tocsin.detectors.grid.residual;

import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.state.Fields;
import org.jspecify.annotations.Nullable;

/** Residuals of the DC model where the user has stated some meter's noise as a share of its reading. */
final class ProportionalNoiseReader implements ResidualSource.Reader {
    private final ActiveMeterSet meters;
    private final MeterWeights weights;
    private @Nullable StateEstimator estimator;

    ProportionalNoiseReader(ActiveMeterSet meters, MeterWeights weights) {
        this.meters = meters;
        this.weights = weights;
    }

    @Override
    public @Nullable Residuals read(Sample sample) {
        Residuals residuals = meters.gather(sample);
        StateEstimator weighted = weights.estimator(meters.space(), residuals);
        estimator = weighted;
        weighted.measure(residuals);
        weights.allowForLag(weighted, residuals);
        return meters.learnsOffsets(weighted, residuals) ? null : residuals;
    }

    @Override
    public ResidualSpace space() {
        return estimator == null ? meters.space() : estimator;
    }

    @Override
    public int generation() {
        return meters.generation();
    }

    @Override
    public void relearn() {
        meters.relearn();
    }

    @Override
    public void transfer(Fields fields) {
        meters.transfer(fields);
        weights.transfer(fields);
    }
}
