package dev.tocsin.detectors.rate.procedure;

import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.state.Fields;

/**
 * A series' normal behaviour.
 *
 * @param mean in packets/s
 * @param deviation the standard deviation of one sample, above zero
 * @param periodSeconds the time between samples; 0 if it is not known
 */
@Internal
public record GaussianBaseline(double mean, double deviation, double periodSeconds) {
    /** Nothing learned yet. */
    static final GaussianBaseline UNKNOWN = new GaussianBaseline(0, 0, 0);

    GaussianBaseline transfer(Fields fields) {
        double storedMean = fields.of(mean);
        double storedDeviation = fields.of(deviation);
        double storedPeriod = fields.of(periodSeconds);
        return fields.isLoading() ? new GaussianBaseline(storedMean, storedDeviation, storedPeriod) : this;
    }
}
