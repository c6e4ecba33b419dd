package dev.tocsin.detectors.grid.auto;

import dev.tocsin.detectors.grid.residual.MeterWeights;
import dev.tocsin.detectors.grid.residual.Residuals;
import dev.tocsin.detectors.grid.residual.StateEstimator;
import dev.tocsin.detectors.state.Fields;
import java.util.Arrays;

/**
 * Learns whether, and how, the noise grows with the reading: the a and b of {@link MeterWeights}. Each round regresses
 * the variance that every residual gives its meter on the reading's square, under the weights of the round before, which
 * converges on the restricted maximum likelihood. Rounds double in length. Until the growth is beyond doubt the stated
 * weights stay.
 */
final class NoiseLaw {
    private static final int FIRST_ROUND = 16;
    private static final int LONGEST_ROUND = 2048;
    /** A round also needs this many degrees of freedom for each sample of its length, so a small grid takes longer. */
    private static final double DEGREES_PER_SAMPLE = 8;

    private static final double SIGNIFICANT = 5;
    /** The largest meter's variance must be this many times the smallest one's for weights to be worth having. */
    private static final double LEAST_RANGE = 2;

    /** No residual counts as more than this many times the mean square. */
    private static final double LARGEST_SQUARE = 50;
    /** The most that a round may divide a by, and the least that a may be beside the mean variance. */
    private static final double STEEPEST_FALL = 16;

    private static final double LEAST_FLOOR = 1e-4;
    /** The factor in some meter's variance that is worth new weights. Less is left to {@link NoiseLevels}. */
    private static final double WORTH_CHANGING = 1.35;

    private static final int W = 0;
    private static final int WX = 1;
    private static final int WXX = 2;
    private static final int WY = 3;
    private static final int WXY = 4;
    private static final int DEGREES = 5;
    private static final int SQUARES = 6;
    private static final int LEAST_X = 7;
    private static final int MOST_X = 8;

    private final MeterWeights weights;
    private final double[] sums = new double[MOST_X + 1];
    private int length = FIRST_ROUND;
    private int samples;

    NoiseLaw(MeterWeights weights) {
        this.weights = weights;
    }

    void startOver() {
        length = FIRST_ROUND;
        samples = 0;
    }

    /** Learns from a sample that raised no alarm. Returns whether residuals are on a new scale from the next one. */
    boolean learn(StateEstimator estimator, Residuals residuals) {
        if (samples++ == 0) {
            Arrays.fill(sums, 0);
            sums[LEAST_X] = Double.MAX_VALUE;
        }
        sums[DEGREES] += residuals.degrees;
        sums[SQUARES] += residuals.sumOfSquares;
        double largest = LARGEST_SQUARE * sums[SQUARES] / sums[DEGREES];
        for (int meter : estimator.meters()) {
            double redundancy = residuals.weights[meter];
            if (redundancy > 0) {
                double relative = estimator.noiseMw(meter) / estimator.model().noiseMw(meter);
                double assumed = relative * relative;
                double x = weights.relativeSquare(meter, residuals.readings[meter]);
                double y =
                        assumed * Math.min(largest, residuals.weighed[meter] * residuals.weighed[meter] / redundancy);
                double weight = redundancy / (assumed * assumed);
                sums[W] += weight;
                sums[WX] += weight * x;
                sums[WXX] += weight * x * x;
                sums[WY] += weight * y;
                sums[WXY] += weight * x * y;
                sums[LEAST_X] = Math.min(sums[LEAST_X], x);
                sums[MOST_X] = Math.max(sums[MOST_X], x);
            }
        }
        if (samples < length || sums[DEGREES] < DEGREES_PER_SAMPLE * length) {
            return false;
        }
        samples = 0;
        length = Math.min(LONGEST_ROUND, 2 * length);
        return conclude();
    }

    private boolean conclude() {
        double determinant = sums[W] * sums[WXX] - sums[WX] * sums[WX];
        double level = sums[SQUARES] / sums[DEGREES];
        if (!(determinant > 1e-9 * sums[W] * sums[WXX] && level > 1e-12 && level < 1e12)) {
            return false;
        }
        double growth = Math.max(0, (sums[W] * sums[WXY] - sums[WX] * sums[WY]) / determinant);
        double floor = (sums[WY] - growth * sums[WX]) / sums[W];
        // Few meters may read near 0 today, and more tomorrow, so the floor is taken two standard errors high.
        floor = Math.max(0, floor) + 2 * level * Math.sqrt(2 * sums[WXX] / determinant);
        floor = Math.max(
                floor,
                Math.max(weights.floor() * Math.min(1, level) / STEEPEST_FALL, LEAST_FLOOR * sums[WY] / sums[W]));
        if (!weights.isProportional()
                && (growth < SIGNIFICANT * level * Math.sqrt(2 * sums[W] / determinant)
                        || floor + growth * sums[MOST_X] < LEAST_RANGE * (floor + growth * sums[LEAST_X]))) {
            return false;
        }
        double change = Math.max(change(floor, growth, sums[LEAST_X]), change(floor, growth, sums[MOST_X]));
        if (change > WORTH_CHANGING) {
            weights.setLaw(floor, growth);
        }
        return change > WORTH_CHANGING;
    }

    private double change(double floor, double growth, double x) {
        double ratio = (floor + growth * x) / (weights.floor() + weights.growth() * x);
        return Math.max(ratio, 1 / ratio);
    }

    void transfer(Fields fields) {
        fields.each(sums);
        length = fields.of(length);
        samples = fields.of(samples);
    }
}
