package dev.tocsin.detectors.grid.auto;

import dev.tocsin.detectors.Fingerprint;
import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.grid.detector.AlarmDiagnosis;
import dev.tocsin.detectors.grid.detector.GridModel;
import dev.tocsin.detectors.grid.detector.ResidualAverages;
import dev.tocsin.detectors.grid.detector.SequentialTest;
import dev.tocsin.detectors.grid.detector.TestStep;
import dev.tocsin.detectors.grid.meter.MeterCusumBank;
import dev.tocsin.detectors.grid.residual.ResidualSource;
import dev.tocsin.detectors.grid.residual.ResidualSpace;
import dev.tocsin.detectors.grid.residual.Residuals;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.detectors.state.Fields;
import dev.tocsin.detectors.state.Pages;
import java.time.Duration;

/**
 * The other three detectors under one budget, each in a form that allows for learned {@link NoiseLevels} and
 * {@link HeavyTailCorrection}:
 * CUSUMs on every meter for four sizes of bias and for noise, the {@link EnergyTests}, and a χ² test of the
 * {@link ResidualAverages} means, for a steady error that is spread thinly over many meters.
 *
 * <p>Every statistic is a log likelihood ratio, and crosses h at a rate of at most about e^−h. So the meters' CUSUMs get
 * h = log(budget × meters / {@value #METERS_SHARE}), and the rest share what is left.
 */
@Internal
public final class AutoGridTests implements SequentialTest {
    private static final double[] SHIFTS = {0.5, 1, 2, 4};
    private static final double METERS_SHARE = 0.6;
    private static final double TAINTED_SHARE = 0.25;
    private static final Duration NEW_NORMAL_AFTER = Duration.ofDays(7);

    private final ResidualAverages recent;
    private final NoiseLevels noise;
    private final HeavyTailCorrection tails = new HeavyTailCorrection();
    private final MeterCusumBank bank;
    private final EnergyTests energy;
    private boolean started;
    private int generation;

    AutoGridTests(ResidualSource source, Pages pages, ResidualAverages recent) {
        this.recent = recent;
        noise = new NoiseLevels(pages, source.capacity(), source.isNoiseStated());
        bank = new MeterCusumBank(pages, source.capacity(), SHIFTS, true);
        energy = new EnergyTests(pages);
    }

    /** The tests alone: on the user's residuals, or for a calibration. */
    static GridModel model(Settings settings, ResidualSource source) {
        return GridModel.of(
                        source,
                        (pages, recent) -> new AutoGridTests(source, pages, recent),
                        settings,
                        Fingerprint.of("auto"))
                .withNewNormalAfter(NEW_NORMAL_AFTER);
    }

    static double meterThreshold(ResidualSpace space, double falseAlarmEvery) {
        return Math.log(falseAlarmEvery * Math.max(1, space.distinctMeters()) / METERS_SHARE);
    }

    static double gridThreshold(double falseAlarmEvery) {
        return Math.log(falseAlarmEvery / (1 - METERS_SHARE));
    }

    @Override
    public boolean judge(ResidualSpace space, Residuals residuals, TestStep step) {
        if (!started || (space.history() != null && generation != step.generation)) {
            noise.start(space);
            started = true;
            generation = step.generation;
            step.restarting = true;
        }
        double[] measured = residuals.scratch;
        double meterThreshold = meterThreshold(space, step.falseAlarmEvery);
        noise.prepare(space, meterThreshold);
        double weight = 0;
        double squares = 0;
        for (int meter : space.meters()) {
            measured[meter] = residuals.normalised[meter];
            double off = measured[meter] - noise.mean(meter);
            double variance = noise.variance(meter);
            double square = off * off;
            double slack = residuals.slack[meter];
            if (slack > 0 && noise.isLearned()) {
                // Where the model's error may outweigh the noise, a residual says little of the noise.
                square = variance + (square - variance) * variance / (variance + slack * slack);
                measured[meter] = noise.mean(meter) + residuals.tamed(meter, off, Math.sqrt(variance));
            }
            weight += residuals.weights[meter];
            squares += residuals.weights[meter] * square / noise.relative(variance);
            residuals.normalised[meter] = residuals.weights[meter] > 0 && noise.knows(meter) ? off : 0;
            residuals.rescale(meter, noise.safeDeviation(meter, variance));
        }
        if (weight == 0) {
            return false;
        }
        boolean judging = noise.canJudge();
        double damping = judging ? tails.damping(space, residuals) : 1;
        double meanSquare = squares / weight;
        if (damping > 1) {
            for (int meter : space.meters()) {
                residuals.rescale(meter, damping);
            }
            meanSquare = noise.level() + (meanSquare - noise.level()) / (damping * damping);
        }
        if (judging) {
            test(space, residuals, step, meanSquare, weight, meterThreshold);
            step.sigmas *= damping;
            tails.learn(step, noise);
        }
        if (!judging || !(step.holding || step.isAlarm())) {
            noise.learn(space, measured, residuals.weights, meanSquare, weight);
        }
        return judging;
    }

    private void test(
            ResidualSpace space,
            Residuals residuals,
            TestStep step,
            double meanSquare,
            double weight,
            double meterThreshold) {
        double gridThreshold = gridThreshold(step.falseAlarmEvery);
        double meanError = step.holding ? noise.meanError() : 0;
        recent.add(space, residuals, step);
        bank.add(space, residuals, step, meterThreshold, meanError);
        energy.add(space, noise, meanSquare, Math.min(1, weight / space.degrees()), step, gridThreshold);
        spread(ResidualAverages.Span.QUICK, weight, weight * noise.independence(space), meanError, step, gridThreshold);
        spread(ResidualAverages.Span.SLOW, weight, weight * noise.independence(space), meanError, step, gridThreshold);
        bank.blame(step);
    }

    private void spread(
            ResidualAverages.Span span,
            double weight,
            double degrees,
            double meanError,
            TestStep step,
            double threshold) {
        double variance = recent.variance(span) + meanError;
        double ratio = recent.energy(span) / weight / variance;
        double run = Math.min(recent.samples(), span.bestRun());
        double size = Math.sqrt(Math.max(0, ratio - 1) * variance) / span.gain(run);
        step.offer(degrees * AlarmDiagnosis.divergence(ratio), threshold, run, size);
    }

    @Override
    public void relearn() {
        noise.expectOffsets(true);
        started = false;
    }

    /** Learns the noise again, because the residuals are now on another scale. */
    void rescale() {
        started = false;
    }

    /** Learns the noise again, and takes the meters to have no offsets. */
    void startOver() {
        noise.expectOffsets(false);
        started = false;
    }

    /** A fault has been found that dates so many samples back. If those are much of what was learned, it is learned again. */
    void faultFound(int run) {
        started &= TAINTED_SHARE * noise.samples() > run + NoiseLevels.FEWEST_SAMPLES;
    }

    void forgetGlitch() {
        tails.forgetGlitch();
    }

    @Override
    public void transfer(Fields fields) {
        started = fields.of(started);
        generation = fields.of(generation);
        noise.transfer(fields);
        tails.transfer(fields);
        energy.transfer(fields);
    }
}
