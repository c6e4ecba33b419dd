package dev.tocsin.detectors.grid.ac;

import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.grid.residual.ActiveMeterSet;
import dev.tocsin.detectors.grid.residual.Residuals;
import dev.tocsin.detectors.grid.residual.StateEstimator;
import dev.tocsin.detectors.state.Fields;
import dev.tocsin.detectors.state.PagedFloats;
import dev.tocsin.detectors.state.Pages;
import java.util.Arrays;
import java.util.function.IntSupplier;

/**
 * Decides, in a series' first samples, whether its readings obey the DC model exactly. Either of two tests rejects it
 * for good. Both leave out the worst meter, so that one bad meter does not decide.
 *
 * <ul>
 *   <li>A likelihood ratio, at an unknown noise level, against two rivals: the AC equations, and the losses alone, as the
 *       case's voltages may be far from the day's. Each is taken at half its size, and so wins if a quarter of it is
 *       there. This mostly decides at the first sample.
 *   <li>A χ² test of the mean residuals, for a grid whose wrong impedances outweigh its losses.
 * </ul>
 */
@Internal
public final class PhysicsTrial {
    private static final double RIVAL_SHARE = 0.5;
    /** Log likelihood ratios: enough to decide, and enough where a decision cannot wait. */
    private static final double DECISIVE = 14;

    private static final double LEANING = 4;
    private static final int SAMPLES = 4096;
    /** An alarm's run is only a rough date. One of this part of the samples may go back to the first. */
    private static final double SINCE_START = 4;
    /** The noise level of earlier samples counts as this many degrees of freedom in each. */
    private static final double PRIOR_DEGREES = 8;

    private final AcModel model;
    /** Each meter's sum of normalised residuals, over the samples that raised no alarm. */
    private final PagedFloats sums;

    private boolean open = true;
    /** Whether the series is older than its trial, so that nothing is known to date from its start. */
    private boolean late;

    private int samples;
    private double variance;
    private double forEquations;
    private double forLosses;
    private int summed;
    private double againstFit;

    public PhysicsTrial(AcModel model, Pages pages) {
        this.model = model;
        sums = pages.floats(model.meters.names().size());
    }

    /** Weighs a sample's readings, and leaves them to be measured again. Returns whether the DC model is now rejected. */
    public boolean rejectsDc(StateEstimator estimator, ActiveMeterSet meters, Residuals residuals) {
        if (!open) {
            return false;
        }
        samples++;
        if (Math.max(forEquations, forLosses) > -DECISIVE) {
            compare(estimator, meters, residuals);
        }
        boolean rejected = rejects(samples < SAMPLES ? DECISIVE : LEANING);
        open &= samples < SAMPLES;
        return rejected;
    }

    /**
     * The same at an alarm. That is most likely the DC model's own fault if the trial leans that way, or if it is for a
     * steady misfit from the start: of several meters over a run, or of any while the rivals still stand.
     */
    public boolean rejectsDcAtAlarm(int run, IntSupplier metersSteadilyOff) {
        if (!open) {
            return false;
        }
        int needed = Math.max(forEquations, forLosses) > -DECISIVE ? 1 : run > 1 ? 2 : Integer.MAX_VALUE;
        return rejects(
                !late && SINCE_START * run >= samples && metersSteadilyOff.getAsInt() >= needed
                        ? Double.NEGATIVE_INFINITY
                        : LEANING);
    }

    private boolean rejects(double evidence) {
        open = Math.max(againstFit, Math.max(forEquations, forLosses)) < evidence;
        return !open;
    }

    private void compare(StateEstimator estimator, ActiveMeterSet meters, Residuals residuals) {
        double dc = misfit(estimator, residuals);
        if (residuals.estimatedElsewhere || residuals.degrees == 0) {
            return;
        }
        double[] flows = model.room().flows;
        model.equations().correct(estimator, residuals, flows);
        for (int meter : estimator.meters()) {
            residuals.corrections[meter] *= RIVAL_SHARE;
        }
        double equations = misfit(estimator, residuals);
        for (int meter : estimator.meters()) {
            // Offsets may have been stated or accepted only to stand in for the losses.
            residuals.corrections[meter] = -model.statedOffsetMw(meter) - meters.acceptedMw(meter);
        }
        model.equations().addLosses(flows, RIVAL_SHARE, residuals.corrections);
        double losses = misfit(estimator, residuals);
        Arrays.fill(residuals.corrections, 0, flows.length, 0);

        double least = Math.min(dc, Math.min(equations, losses)) / residuals.degrees;
        variance += (least - variance) / (variance == 0 ? 1 : Math.min(samples, PRIOR_DEGREES));
        double prior = PRIOR_DEGREES * variance + 1e-12;
        double half = (residuals.degrees + PRIOR_DEGREES) / 2;
        forEquations += half * Math.log((dc + prior) / (equations + prior));
        forLosses += half * Math.log((dc + prior) / (losses + prior));
    }

    private static double misfit(StateEstimator estimator, Residuals residuals) {
        estimator.measure(residuals);
        double worst = 0;
        if (residuals.degrees > 2) {
            for (int meter : estimator.meters()) {
                worst = Math.max(worst, residuals.normalised[meter] * residuals.normalised[meter]);
            }
        }
        return Math.max(0, residuals.sumOfSquares - worst);
    }

    /** Takes residuals of the DC model that were tested, at the noise level learned, and raised no alarm. */
    public void passed(StateEstimator estimator, Residuals residuals) {
        if (!open || residuals.estimatedElsewhere) {
            return;
        }
        summed++;
        double squares = 0;
        double worst = 0;
        for (int meter : estimator.meters()) {
            if (residuals.weights[meter] > 0) {
                double sum = sums.get(meter) + residuals.normalised[meter];
                sums.set(meter, sum);
                squares += residuals.weights[meter] * sum * sum;
                worst = Math.max(worst, sum * sum);
            }
        }
        double ratio = Math.max(1, (squares - worst) / summed / residuals.degrees);
        againstFit = residuals.degrees * (ratio - 1 - Math.log(ratio)) / 2;
    }

    public void beginsLate() {
        late = true;
    }

    /** A fault that has just been found may have spoken for the DC model. */
    public void dismissEvidenceForDc() {
        forEquations = Math.max(0, forEquations);
        forLosses = Math.max(0, forLosses);
    }

    public void transfer(Fields fields) {
        open = fields.of(open);
        if (open) {
            late = fields.of(late);
            samples = fields.of(samples);
            variance = fields.of(variance);
            forEquations = fields.of(forEquations);
            forLosses = fields.of(forLosses);
            summed = fields.of(summed);
            againstFit = fields.of(againstFit);
        }
    }
}
