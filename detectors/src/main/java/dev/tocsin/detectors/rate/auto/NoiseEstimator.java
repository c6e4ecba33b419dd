package dev.tocsin.detectors.rate.auto;

import dev.tocsin.detectors.baseline.Spread;
import dev.tocsin.detectors.state.Fields;

/** How a series scatters about its recent level: how widely, how slowly, and how often it repeats a value. */
final class NoiseEstimator {
    /** One sample moves an estimate as if it were at most this many standard deviations out. */
    static final double CLIP = 4;

    /** About as many samples as Shiryaev-Roberts needs for an alarm: the scale on which correlation matters to it. */
    private static final int BLOCK = 24;
    /** Nearer to 1 the noise is a random walk, which the recent level follows. */
    private static final double MOST_CORRELATION = 0.98;
    /** A share of the level that is well above the rounding of the floats that are stored. */
    private static final double PRECISION = 1e-5;

    private static final double LEAST = 1e-9;
    private static final double WEEK_SECONDS = 7 * 86_400;
    private static final int SHORTEST_MEMORY = 2048;

    private final Spread single = new Spread();
    private final Spread fromUsual = new Spread();
    private final Spread ofBlocks = new Spread();
    private float block;
    private float correlation;
    private float lastZ;
    private float repeats;

    private float value = 1;
    private float independence = 1;
    private int memory = SHORTEST_MEMORY;

    /** The standard deviation, as of the latest {@link #review}. It is above zero. */
    double value() {
        return value;
    }

    /** The standard deviation as measured, which can be zero. */
    double measured() {
        return single.value();
    }

    /** The standard deviation about the usual level for the time, which takes in the wander of the recent level. */
    double aboutUsual() {
        return Math.max(value, fromUsual.value());
    }

    /** What one sample is worth towards a long mean, in independent samples: at most 1. */
    double independence() {
        return independence;
    }

    /** How many samples the estimates should remember: a week's, so that they span the cycles. */
    int memory() {
        return memory;
    }

    /** How many samples they rest on. */
    double values() {
        return single.values();
    }

    /** The degrees of freedom in the estimated spread of a mean over this window; the four are for its start from theory. */
    double freedom(int window) {
        double squared = Math.pow(positiveCorrelation(), 2);
        return 4 + values() / (window + (1 + squared) / (1 - squared) / 4);
    }

    /** The chance that a sample equals the last. It is never 0 or 1, by Laplace's rule of succession. */
    double chanceOfRepeat() {
        return (repeats * values() + 1) / (values() + 2);
    }

    void start(RecentValues.Summary seen) {
        single.start(seen.spread(), seen.weight());
        fromUsual.start(seen.spread(), seen.weight());
        ofBlocks.start(seen.spread() / Math.sqrt(2 * BLOCK), seen.weight());
        correlation = (float) seen.correlation();
        repeats = (float) seen.repeats();
        block = 0;
    }

    /** Scales the estimates, and trusts them only as if learned from so many samples. */
    void doubt(double scale, int samples) {
        single.start(scale * single.value(), samples);
        fromUsual.start(scale * fromUsual.value(), samples);
        ofBlocks.start(scale * ofBlocks.value(), samples);
    }

    /** Takes a normal sample's distance from the recent and from the usual level. */
    void learn(double recent, double usual) {
        single.learn(recent, value, memory);
        fromUsual.learn(usual, value, memory);
        double z = Math.max(-CLIP, Math.min(CLIP, recent / value));
        block = (float) (block + (z * value - block) / BLOCK);
        ofBlocks.learn(block, value, memory);
        double step = (z * lastZ - correlation * (z * z + lastZ * lastZ) / 2) / (values() / 2 + CLIP * CLIP);
        correlation = (float) Math.max(-1, Math.min(1, correlation + step));
        lastZ = (float) z;
    }

    /** Takes a deviation that tells the size of the noise and nothing else. */
    void learnAlone(double deviation) {
        single.learn(deviation, value, memory);
    }

    void learnRepeat(boolean repeated) {
        repeats = (float) (repeats + ((repeated ? 1 : 0) - repeats) / (values() + 2));
    }

    /** Brings the estimates into use, for a series at this level. */
    void review(double level, double periodSeconds) {
        memory = (int) Math.max(SHORTEST_MEMORY, WEEK_SECONDS / periodSeconds);
        // A series that repeats itself is counting whole packets, and half of one in a sample is no news.
        double halfPacket = (Math.sqrt(level * level + 1 / periodSeconds) - level) / 2;
        value = (float) Math.max(single.value(), LEAST + PRECISION * level + repeats * halfPacket);

        // Neighbours show short memory. Blocks show the long memory of real traffic, taken a standard error low.
        double ofNeighbours = (1 + positiveCorrelation()) / (1 - positiveCorrelation());
        double error = Math.sqrt(2 * BLOCK / Math.max(1, values()));
        double ofLongMemory = Math.pow(ofBlocks.value() / value, 2) * (2 * BLOCK - 1) / (1 + error);
        independence = (float) (1 / Math.max(ofNeighbours, ofLongMemory));
    }

    double positiveCorrelation() {
        return Math.max(0, Math.min(MOST_CORRELATION, correlation));
    }

    void transfer(Fields fields) {
        single.transfer(fields);
        fromUsual.transfer(fields);
        ofBlocks.transfer(fields);
        block = fields.of(block);
        correlation = fields.of(correlation);
        lastZ = fields.of(lastZ);
        repeats = fields.of(repeats);
        value = fields.of(value);
        independence = fields.of(independence);
        memory = fields.of(memory);
    }
}
