package dev.tocsin.detectors.baseline;

import dev.tocsin.detectors.state.Fields;

/**
 * The root mean square of a deviation, robust and slowly forgetting. One value counts as at most four times the spread.
 * The k-th value has the weight k², so that the misfit of a young baseline soon fades.
 */
public final class Spread {
    private static final double CLIP_SQUARED = 16;

    private double variance;
    private double count;

    /** Starts from an estimate that rests on this many values. */
    public void start(double spread, double values) {
        variance = spread * spread;
        count = values;
    }

    /**
     * Takes a deviation.
     *
     * @param floor the least spread that is plausible, which lets an estimate of zero grow
     * @param memory the most values that the estimate should rest on
     */
    public void learn(double deviation, double floor, double memory) {
        count = Math.min(count + 1, 3.0 * memory);
        double square = Math.min(deviation * deviation, CLIP_SQUARED * Math.max(variance, floor * floor));
        variance += (square - variance) * 3.0 / (count + 3.0);
    }

    public double value() {
        return Math.sqrt(variance);
    }

    /** How many equally weighted values would give an estimate as good. */
    public double values() {
        return count * (2 * 3.0 - 1) / (3.0 * 3.0);
    }

    public void transfer(Fields fields) {
        variance = fields.of(variance);
        count = fields.of(count);
    }
}
