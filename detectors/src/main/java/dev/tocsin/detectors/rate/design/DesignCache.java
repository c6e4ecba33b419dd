package dev.tocsin.detectors.rate.design;

import dev.tocsin.detectors.Internal;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The solved designs of one model, shared by its series and threads.
 *
 * <p>Series with learned baselines all differ, so each is given the nearest test on a coarse lattice, in its own
 * standard units. The threshold is exact for that test, and the rounding costs only a trace of delay. Which test a
 * series gets depends on its own baseline alone.
 */
@Internal
public final class DesignCache {
    private static final double SHIFTS_PER_OCTAVE = 4;
    private static final double LEAST_SHIFT = 1.0 / 64;

    /** Every test for a larger shift than this is a limit on single samples, and the same limit. */
    private static final double MOST_SHIFT = 16;

    private static final double VARIATIONS_PER_OCTAVE = 2;
    private static final double LEAST_VARIATION = 1.0 / 64;
    private static final double MOST_VARIATION = 2;

    /** The usual sampling periods are among these, times a power of ten. */
    private static final List<Double> PERIODS = List.of(8.0, 6.0, 5.0, 4.0, 3.0, 2.5, 2.0, 1.5, 1.2, 1.0);

    private static final double JITTER = 1.02;

    private record Key(LikelihoodRatio ratio, double arl) {}

    private final Procedure procedure;
    private final DesignTarget target;
    private final Map<Key, TestDesign> solved = new ConcurrentHashMap<>();

    public DesignCache(Procedure procedure, DesignTarget target) {
        this.procedure = procedure;
        this.target = target;
    }

    /** The design for exactly this ratio and ARL. */
    public TestDesign exact(LikelihoodRatio ratio, double arl) {
        return solved.computeIfAbsent(new Key(ratio, arl), key -> TestDesign.solve(procedure, ratio, target, arl));
    }

    /** A design for about this ratio. A given threshold needs no solving, so then only the start is approximate. */
    public TestDesign near(LikelihoodRatio ratio, double arl) {
        // Both are rounded down, which keeps the attack's mean above zero and the vertex at or below a rate of zero.
        double shift = lattice(Math.abs(ratio.shift()), SHIFTS_PER_OCTAVE, LEAST_SHIFT, MOST_SHIFT);
        double variation = lattice(ratio.variation(), VARIATIONS_PER_OCTAVE, LEAST_VARIATION, MOST_VARIATION);
        TestDesign design = exact(new LikelihoodRatio(Math.copySign(shift, ratio.shift()), variation), arl);
        return target.threshold().isPresent()
                ? new TestDesign(procedure, ratio, design.logThreshold(), design.start())
                : design;
    }

    /** How many designs have been solved. */
    public int size() {
        return solved.size();
    }

    /** A learned period, rounded down to a usual one so that series share designs and none exceeds its budget. */
    public static double usualPeriod(double seconds) {
        double decade = Math.pow(10, Math.floor(Math.log10(seconds * JITTER)));
        for (double period : PERIODS) {
            if (period * decade <= seconds * JITTER) {
                return period * decade;
            }
        }
        return decade;
    }

    private static double lattice(double value, double perOctave, double least, double most) {
        double octaves = Math.log(Math.max(least, Math.min(most, value))) / Math.log(2);
        return Math.pow(2, Math.floor(octaves * perOctave + 1e-13) / perOctave);
    }
}
