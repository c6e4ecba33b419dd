package dev.tocsin.detectors.grid.calibration;

import dev.tocsin.detectors.Internal;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.analysis.solvers.BrentSolver;
import org.apache.commons.math3.util.MathArrays;

/**
 * The Markov chain of a CUSUM, S = max(0, S + increment), on a uniform grid below its threshold: section IV of Huang et
 * al., "Real-time detection of false data injection in smart grid networks". The equations are solved by removing one
 * state at a time without any subtraction (Grassmann, Taksar and Heyman), so run lengths of any size keep their digits.
 */
@Internal
public final class CusumChain {
    private static final int STATES = 256;
    private static final double LONGEST = 1e300;

    /** The chance of an increment above (i − STATES + ½) cells. */
    private final double[] above = new double[2 * STATES];

    private final double[] runLengths = new double[STATES];
    private final double[] occupancy = new double[STATES];

    /** {@code tail} gives the chance that an increment exceeds its argument. */
    public CusumChain(DoubleUnaryOperator tail, double threshold) {
        double width = threshold / (STATES - 0.5);
        Arrays.setAll(above, i -> tail.applyAsDouble((i - STATES + 0.5) * width));
        double[][] moves = new double[STATES][STATES];
        double[] alarm = new double[STATES];
        double[] time = new double[STATES];
        double[] leaving = new double[STATES];
        for (int from = 0; from < STATES; from++) {
            for (int to = 0; to < STATES; to++) {
                moves[from][to] = move(from, to);
            }
            alarm[from] = above[2 * STATES - 1 - from];
            time[from] = 1;
        }
        for (int state = STATES - 1; state >= 0; state--) {
            leaving[state] = Math.max(
                    1 / LONGEST,
                    alarm[state] + Arrays.stream(moves[state], 0, state).sum());
            for (int from = 0; from < state; from++) {
                double through = moves[from][state] / leaving[state];
                for (int to = 0; to < state; to++) {
                    moves[from][to] += through * moves[state][to];
                }
                alarm[from] += through * alarm[state];
                time[from] += through * time[state];
            }
        }
        for (int state = 0; state < STATES; state++) {
            double ahead = time[state];
            double arriving = 0;
            for (int lower = 0; lower < state; lower++) {
                ahead += moves[state][lower] * runLengths[lower];
                arriving += occupancy[lower] * moves[lower][state];
            }
            runLengths[state] = Math.min(LONGEST, ahead / leaving[state]);
            occupancy[state] = state == 0 ? 1 : arriving / leaving[state];
        }
        double visits = Arrays.stream(occupancy).sum();
        Arrays.setAll(occupancy, state -> occupancy[state] / visits);
    }

    /** The threshold with this mean run length; {@code scale} is the standard deviation of an increment. */
    public static double threshold(DoubleUnaryOperator tail, double scale, double runLength) {
        UnivariateFunction excess = threshold -> Math.log(new CusumChain(tail, threshold).runLength() / runLength);
        double low = 1e-6 * scale;
        if (excess.value(low) >= 0) {
            return low;
        }
        double high = scale * Math.log(runLength + 2);
        while (excess.value(high) < 0) {
            low = high;
            high *= 2;
        }
        return new BrentSolver(1e-7, 1e-7 * scale).solve(200, excess, low, high);
    }

    private double move(int from, int to) {
        int at = STATES + to - from;
        return Math.max(0, (to == 0 ? 1 : above[at - 1]) - above[at]);
    }

    /** The mean number of samples from S = 0 to an alarm. Its inverse is the rate of alarms (26). */
    public double runLength() {
        return runLengths[0];
    }

    /** The mean delay when this chain takes over from the steady state of a normal one (24). */
    public double delayAfter(CusumChain normal) {
        return MathArrays.linearCombination(normal.occupancy, runLengths);
    }

    /** The chance of no alarm in so many samples after taking over from the steady state of a normal chain (30). */
    public double missedAfter(CusumChain normal, int deadline) {
        double[] chances = normal.occupancy;
        for (int sample = 0; sample < deadline; sample++) {
            double[] next = new double[STATES];
            for (int from = 0; from < STATES; from++) {
                for (int to = 0; to < STATES; to++) {
                    next[to] += chances[from] * move(from, to);
                }
            }
            chances = next;
        }
        return Math.min(1, Arrays.stream(chances).sum());
    }
}
