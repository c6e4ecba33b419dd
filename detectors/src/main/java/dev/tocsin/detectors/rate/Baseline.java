package dev.tocsin.detectors.rate;

import dev.tocsin.detectors.state.Fields;

/**
 * A series' normal behaviour.
 *
 * @param mean in packets/s
 * @param deviation the standard deviation of one sample, above zero
 * @param periodSeconds the time between samples; 0 if it is not known
 */
record Baseline(double mean, double deviation, double periodSeconds) {
    /** Nothing learned yet. */
    static final Baseline UNKNOWN = new Baseline(0, 0, 0);

    Baseline transfer(Fields fields) {
        double storedMean = fields.of(mean);
        double storedDeviation = fields.of(deviation);
        double storedPeriod = fields.of(periodSeconds);
        return fields.isLoading() ? new Baseline(storedMean, storedDeviation, storedPeriod) : this;
    }
}
