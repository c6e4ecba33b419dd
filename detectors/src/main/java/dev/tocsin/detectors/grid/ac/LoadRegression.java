package dev.tocsin.detectors.grid.ac;

import dev.tocsin.detectors.state.Fields;
import dev.tocsin.detectors.state.PagedFloats;

/**
 * Predicts many quantities as a slow level plus a parabola in the grid's load, by recursive least squares. All share
 * the regressors, each less its own slow level, so one 2 × 2 matrix serves them, and a step in a quantity moves its
 * level rather than its parabola. Each quantity has {@value #WIDTH} places in an array of the caller's.
 */
final class LoadRegression {
    static final int WIDTH = 3;

    /** The weight of the belief that a coefficient is 0, where a level's whole memory of samples weighs 1. */
    private static final double PRIOR = 1e-3;

    /** The load and its square. Both are counted from the first load seen, in units of the case's. */
    private final double[] levels = new double[2];
    /** The weighted sums of the regressors' products: first², first × second, second². */
    private final double[] moments = new double[3];

    private double origin;

    // Set for each sample, and not state.
    private double first;
    private double second;
    private double levelGain;
    private double firstGain;
    private double secondGain;

    void startAt(double load) {
        origin = load;
    }

    void prepare(double load) {
        first = load - origin - levels[0];
        second = (load - origin) * (load - origin) - levels[1];
    }

    /** How far the load is from its level. */
    double loadOffLevel() {
        return Math.abs(first);
    }

    double predict(PagedFloats cells, int at) {
        return cells.get(at) + cells.get(at + 1) * first + cells.get(at + 2) * second;
    }

    /** The standard error of the parabolas at this load, were each coefficient's prior one 1. */
    double novelty() {
        return Math.sqrt(PRIOR * Math.max(0, first * solved(true) + second * solved(false)));
    }

    private double solved(boolean forFirst) {
        double a = moments[0] + PRIOR;
        double c = moments[2] + PRIOR;
        double determinant = Math.max(PRIOR * PRIOR, a * c - moments[1] * moments[1]);
        return (forFirst ? c * first - moments[1] * second : a * second - moments[1] * first) / determinant;
    }

    /**
     * Begins to learn from the prepared sample; {@link #learn} follows for each quantity.
     *
     * @param weight the sample's weight in the parabolas
     * @param forgotten the share of earlier weight that goes
     */
    void advance(double gain, double weight, double forgotten) {
        moments[0] += weight * first * first - forgotten * moments[0];
        moments[1] += weight * first * second - forgotten * moments[1];
        moments[2] += weight * second * second - forgotten * moments[2];
        levelGain = gain;
        firstGain = weight * solved(true);
        secondGain = weight * solved(false);
        levels[0] += gain * first;
        levels[1] += gain * second;
    }

    /** Learns from a quantity that was this far above its prediction. */
    void learn(PagedFloats cells, int at, double error) {
        double slope = cells.get(at + 1);
        double curve = cells.get(at + 2);
        cells.set(at, cells.get(at) + levelGain * (error + slope * first + curve * second));
        cells.set(at + 1, slope + firstGain * error);
        cells.set(at + 2, curve + secondGain * error);
    }

    void transfer(Fields fields) {
        fields.each(levels);
        fields.each(moments);
        origin = fields.of(origin);
    }
}
