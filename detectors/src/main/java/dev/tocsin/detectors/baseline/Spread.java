package dev.tocsin.detectors.baseline;

import dev.tocsin.detectors.state.Fields;

/**
 * The root mean square of a deviation, robust and slowly forgetting. One value counts as at most four times the spread.
 * The k-th value has the weight k², so that the misfit of a young baseline soon fades.
 */
public final class Spread {
    private static final double CLIP_SQUARED = 16;
    /** Weights of k² make the newest of n values count three times 1/n. */
    private static final double FADE = 3;
    /** Beyond this a value's weight would be lost in a float's rounding. */
    private static final int LONGEST_MEMORY = 1 << 17;

    private float variance;
    private int count;

    /** Starts from an estimate that rests on this many values. */
    public void start(double spread, double values) {
        variance = (float) (spread * spread);
        count = (int) values;
    }

    /**
     * Takes a deviation.
     *
     * @param floor the least spread that is plausible, which lets an estimate of zero grow
     * @param memory the most values that the estimate should rest on
     */
    public void learn(double deviation, double floor, double memory) {
        count = (int) Math.min(count + 1, FADE * Math.min(memory, LONGEST_MEMORY));
        double square = Math.min(deviation * deviation, CLIP_SQUARED * Math.max(variance, floor * floor));
        variance = (float) (variance + (square - variance) * FADE / (count + FADE));
    }

    public double value() {
        return Math.sqrt(variance);
    }

    /** How many equally weighted values would give an estimate as good. */
    public double values() {
        return count * (2 * FADE - 1) / (FADE * FADE);
    }

    public void transfer(Fields fields) {
        variance = fields.of(variance);
        count = fields.of(count);
    }
}
