package dev.tocsin.detectors.grid.auto;

import dev.tocsin.detectors.grid.detector.TestStep;
import dev.tocsin.detectors.grid.glrt.ChangePointCandidates;
import dev.tocsin.detectors.grid.residual.ResidualSpace;
import dev.tocsin.detectors.state.Fields;
import dev.tocsin.detectors.state.PagedDoubles;
import dev.tocsin.detectors.state.Pages;

/**
 * Two tests of the weighted mean square of all residuals, Q/r, against a level that is learned rather than known.
 *
 * <ul>
 *   <li>The Rao CUSUM, as the log likelihood ratio of a rise of one standard deviation.
 *   <li>The early-informed GLRT for a covariance that keeps its shape. All residuals then pool into one variance, so it
 *       needs no groups and no simulated thresholds: half its statistic crosses h at a rate of about e^−h.
 * </ul>
 */
final class EnergyTests {
    /** The least rise in variance that is sought. Noise follows the load, and on a large grid any drift is significant. */
    private static final double LEAST_RISE = 1.2;

    private static final ChangePointCandidates CANDIDATES = new ChangePointCandidates(8);
    private static final int NUMBER = 0;
    private static final int LEVEL = 1;
    private static final int LEARNED_FROM = 2;
    private static final int ENERGY = 3;
    private static final int WIDTH = 4;

    /** For each change point: its number, the level and the samples that had been learned, and {@link #energy}. */
    private final PagedDoubles points;

    private double sum;
    private int run;
    private long samples;
    /** The sum of the mean squares since the last restart, each drawn to the level as far as it lacked meters. */
    private double energy;

    EnergyTests(Pages pages) {
        points = pages.doubles(CANDIDATES.slots() * WIDTH);
    }

    /**
     * Adds a sample and offers both statistics.
     *
     * @param share the share of the space's degrees of freedom that the sample has
     */
    void add(ResidualSpace space, NoiseLevels noise, double meanSquare, double share, TestStep step, double threshold) {
        if (step.restarting) {
            sum = 0;
            samples = 0;
            energy = 0;
            for (int slot = 0; slot < CANDIDATES.slots(); slot++) {
                points.set(slot * WIDTH + NUMBER, 0);
            }
        }
        double degrees = space.degrees() * noise.independence(space);
        double level = noise.level();
        // A level that is only the stated limit is not uncertain.
        double known = noise.isLearned() ? noise.levelSamples(space) : 1e6;
        double filled = level + share * (meanSquare - level);
        cusum(degrees, filled / level, known, step, threshold);
        int at = CANDIDATES.slotOf(++samples) * WIDTH;
        points.set(at + NUMBER, (double) samples);
        points.set(at + LEVEL, level);
        points.set(at + LEARNED_FROM, known);
        points.set(at + ENERGY, energy);
        energy += filled;
        for (at = 0; at < points.length(); at += WIDTH) {
            if (points.get(at + NUMBER) > 0) {
                glrt(at, degrees, step, threshold);
            }
        }
    }

    private void cusum(double degrees, double ratio, double known, TestStep step, double threshold) {
        double sought = Math.max(LEAST_RISE, 1 + Math.sqrt(2 / degrees));
        double cautious = ratio / NoiseLevels.student(threshold, degrees * known);
        run = sum > 0 ? run + 1 : 1;
        sum = Math.max(0, sum + degrees / 2 * (cautious * (1 - 1 / sought) - Math.log(sought)));
        double mean = (2 * sum / (run * degrees) + Math.log(sought)) / (1 - 1 / sought);
        // While nothing is learned, the level's error stays the same and a long run adds it up.
        step.offer(sum / (step.holding ? 1 + run / known : 1), threshold, run, sigmas(mean, degrees));
    }

    private void glrt(int at, double degrees, TestStep step, double threshold) {
        double after = samples - points.get(at + NUMBER) + 1;
        double ratio = (energy - points.get(at + ENERGY)) / after / points.get(at + LEVEL);
        if (ratio > LEAST_RISE) {
            double before = points.get(at + LEARNED_FROM);
            double pooled = Math.log1p(after * (ratio - 1) / (before + after));
            double statistic = degrees / 2 * ((before + after) * pooled - after * Math.log(ratio));
            step.offer(Math.max(0, statistic), threshold, after, sigmas(ratio, degrees));
        }
    }

    private static double sigmas(double ratio, double degrees) {
        return Math.min((ratio - 1) * Math.sqrt(degrees / 2), Math.sqrt(ratio * degrees));
    }

    void transfer(Fields fields) {
        sum = fields.of(sum);
        run = fields.of(run);
        samples = fields.of(samples);
        energy = fields.of(energy);
    }
}
