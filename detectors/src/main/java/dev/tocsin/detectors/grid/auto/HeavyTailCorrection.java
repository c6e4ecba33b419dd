package dev.tocsin.detectors.grid.auto;

import dev.tocsin.detectors.grid.detector.TestStep;
import dev.tocsin.detectors.grid.residual.ResidualSpace;
import dev.tocsin.detectors.grid.residual.Residuals;
import dev.tocsin.detectors.state.Fields;

/**
 * Allows for meters whose errors have heavier tails than the normal law. It learns the excess kurtosis of all
 * residuals together, and scales down a sample whose largest residual stands out, as far as Student's law with that
 * kurtosis makes it less surprising. One factor for the whole sample keeps the pattern that locates an attack. With
 * normal errors the factor is 1.
 *
 * <p>A sample that raises an alarm is learned from only if no second alarm follows, so glitches count and attacks do not.
 */
final class HeavyTailCorrection {
    /** Before so many samples, errors in the meters' variances would pass for kurtosis. */
    private static final int FEWEST_SAMPLES = 30;

    private static final double MEMORY = 16_384;

    /** No single residual counts as more standard deviations than this. */
    private static final double LARGEST = 20;

    /** Kurtosis counts beyond this many standard errors. */
    private static final double SIGNIFICANT = 3;

    /** The heaviest tail allowed for. Its few degrees still leave a gross error found within a few samples. */
    private static final double FEWEST_DEGREES = 3;

    private double samples;
    private double squares;
    private double fourths;

    /** The mean fourth power in the sample that began the present alarms, while it is the only one. */
    private double glitch;

    private double sampleSquares;
    private double sampleFourths;

    /** The factor by which to divide this sample's normalised residuals; at least 1. */
    double damping(ResidualSpace space, Residuals residuals) {
        double largest = 0;
        double weight = 0;
        sampleSquares = 0;
        sampleFourths = 0;
        for (int meter : space.meters()) {
            double tamed = residuals.tamed(meter, residuals.normalised[meter], 1);
            double square = tamed * tamed;
            largest = Math.max(largest, square);
            square = Math.min(square, LARGEST * LARGEST);
            weight += residuals.weights[meter];
            sampleSquares += residuals.weights[meter] * square;
            sampleFourths += residuals.weights[meter] * square * square;
        }
        sampleSquares /= weight;
        sampleFourths /= weight;
        double excess = squares > 0
                ? fourths / (squares * squares)
                        - 3
                        - SIGNIFICANT * Math.sqrt(24 / (samples * space.degrees()))
                        - 12 / samples
                : 0;
        if (!(excess > 0)) {
            return 1;
        }
        // Student's law has 6/ν. A residual mixes several meters' errors, which about halves their kurtosis but keeps
        // their tail.
        double degrees = Math.max(FEWEST_DEGREES, 3 / excess);
        double usual = 2 * Math.log(space.distinctMeters() + 1.0) + 2;
        return largest <= usual ? 1 : Math.sqrt(largest / (usual + degrees * Math.log1p((largest - usual) / degrees)));
    }

    /** Learns from the sample that {@link #damping} has just seen and that the step has judged. */
    void learn(TestStep step, NoiseLevels noise) {
        if (step.isAlarm()) {
            glitch = step.holding ? 0 : sampleFourths;
        } else if (!step.holding && noise.samples() >= FEWEST_SAMPLES) {
            samples = Math.min(MEMORY, samples + 1);
            squares += (sampleSquares - squares) / samples;
            fourths += (sampleFourths + glitch - fourths) / samples;
            glitch = 0;
        }
    }

    /** The sample that began the present alarms was no glitch. */
    void forgetGlitch() {
        glitch = 0;
    }

    void transfer(Fields fields) {
        samples = fields.of(samples);
        squares = fields.of(squares);
        fourths = fields.of(fourths);
        glitch = fields.of(glitch);
    }
}
