package dev.tocsin.detectors.grid.meter;

import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.grid.detector.AlarmDiagnosis;
import dev.tocsin.detectors.grid.detector.TestStep;
import dev.tocsin.detectors.grid.residual.ResidualSpace;
import dev.tocsin.detectors.grid.residual.Residuals;
import dev.tocsin.detectors.state.PagedLongs;
import dev.tocsin.detectors.state.Pages;

/**
 * CUSUMs of the log likelihood ratio on every meter's normalised residual t. For a shift δ the increment is
 * δ(±t − s) − δ²/2, where s is the meter's slack; only the higher of the two sides is kept, with its sign. Optionally one more looks for a variance
 * {@value #VARIANCE_RATIO} times the normal one. Each is stored as a float, with its run in the other half of a long.
 */
@Internal
public final class MeterCusumBank {
    private static final double VARIANCE_RATIO = 4;
    private static final double PER_SQUARE = (1 - 1 / VARIANCE_RATIO) / 2;
    private static final double PER_SAMPLE = StrictMath.log(VARIANCE_RATIO) / 2;
    /** A meter is blamed for an alarm once its own evidence reaches this share of the threshold. */
    private static final double BLAME_SHARE = 0.6;

    private final double[] shifts;
    private final int width;
    private final PagedLongs cells;

    private double highest;
    private int highestRun;
    private double suspicion;
    private int suspect;
    private int suspectRun;
    private double suspectMean;
    private double suspectSigmas;

    public MeterCusumBank(Pages pages, int meters, double[] shifts, boolean variance) {
        this.shifts = shifts;
        width = shifts.length + (variance ? 1 : 0);
        cells = pages.longs(meters * width);
    }

    /**
     * Adds a sample and offers the highest statistic.
     *
     * @param meanError the variance of the error in the mean that was subtracted, which a long run would add up
     */
    public void add(ResidualSpace space, Residuals residuals, TestStep step, double threshold, double meanError) {
        highest = 0;
        highestRun = 1;
        suspicion = BLAME_SHARE * threshold;
        suspect = TestStep.NONE;
        for (int meter : space.meters()) {
            for (int which = 0; which < width; which++) {
                int at = meter * width + which;
                long cell = step.restarting ? 0 : cells.get(at);
                if (residuals.weights[meter] > 0) {
                    cell = advance(cell, which, residuals.normalised[meter], residuals.slack[meter]);
                    weigh(meter, which, cell, meanError, residuals.slack[meter]);
                }
                cells.set(at, cell);
            }
        }
        step.offer(highest, threshold, highestRun, 0);
    }

    /** Names the meter with the strongest evidence, if there is one, and dates the change by it. */
    public void blame(TestStep step) {
        if (suspect != TestStep.NONE) {
            step.suspect = suspect;
            step.suspectMean = suspectMean;
            step.run = suspectRun;
            step.sigmas = suspectSigmas;
        }
    }

    private long advance(long cell, int which, double value, double slack) {
        double before = sumOf(cell);
        double sum;
        if (which == shifts.length) {
            double beyond = Math.max(0, Math.abs(value) - slack);
            sum = Math.max(0, before + PER_SQUARE * beyond * beyond - PER_SAMPLE);
        } else {
            double shift = shifts[which];
            double up = Math.max(0, before) + shift * (value - slack - shift / 2);
            double down = Math.max(0, -before) + shift * (-value - slack - shift / 2);
            sum = Math.copySign(Math.max(0, Math.max(up, down)), up - down);
        }
        // Without branches, which noise would make unpredictable: the run goes on while the sum keeps its sign.
        int was = (int) (cell >> 32);
        int now = Float.floatToRawIntBits((float) sum);
        int run = ((int) cell & ~((was ^ now) >> 31)) + 1;
        long kept = -(now & Integer.MAX_VALUE) >> 31;
        return (((long) now << 32) | run) & kept;
    }

    private void weigh(int meter, int which, long cell, double meanError, double slack) {
        int run = (int) cell;
        double sum = Math.abs(sumOf(cell));
        double discount = 1 + run * meanError;
        if (sum > highest * discount) {
            highest = sum / discount;
            highestRun = run;
        }
        if (sum < suspicion / 2 && sum < highest / 2) {
            return;
        }
        boolean variance = which == shifts.length;
        double size = variance
                ? Math.sqrt((sum / Math.max(1, run) + PER_SAMPLE) / PER_SQUARE)
                : sum / Math.max(1, run) / shifts[which] + shifts[which] / 2;
        double evidence = run * (variance ? AlarmDiagnosis.divergence(size * size) : size * size / 2) / discount;
        if (evidence > suspicion) {
            suspicion = evidence;
            suspect = meter;
            suspectRun = run;
            suspectSigmas = size;
            suspectMean = variance ? 0 : Math.copySign(size + slack, sumOf(cell));
        }
    }

    private static float sumOf(long cell) {
        return Float.intBitsToFloat((int) (cell >> 32));
    }
}
