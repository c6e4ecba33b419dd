package dev.tocsin.detectors.grid.auto;

import dev.tocsin.detectors.Evidence;
import dev.tocsin.detectors.Finding;
import dev.tocsin.detectors.Severity;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.grid.detector.AlarmDiagnosis;
import dev.tocsin.detectors.grid.detector.ResidualJudge;
import dev.tocsin.detectors.grid.residual.Fault;
import dev.tocsin.detectors.grid.residual.Residuals;
import dev.tocsin.detectors.grid.residual.StateEstimator;
import dev.tocsin.detectors.state.Fields;
import java.util.List;
import java.util.stream.Stream;

/**
 * A meter or branch that the state estimate has set aside, and the test for its recovery. A meter's distance from what
 * the others imply feeds one log likelihood ratio, of normal against what it has shown since: a CUSUM of it frees the
 * meter, and one of its negative raises further alarms. An open branch is freed when it carries power again.
 */
final class QuarantinedFault {
    /** The track of a fault whose incident has been closed. */
    static final int SILENT = -1;

    /** The samples over which a meter's error is averaged, which is also how many an offset is learned from. */
    private static final int MEMORY = 256;
    /** An error is tested as no smaller and no larger than this, so that one which has only shrunk is not taken as gone. */
    private static final double LEAST_SIGMAS = 0.7;

    private static final double MOST_SIGMAS = 3;
    private static final double MOST_VARIANCE = 16;
    /** A distance beyond this never speaks for recovery, even if it is further still from the error so far. */
    private static final double NEVER_NORMAL = 3;

    /** An error whose variance is below this is an offset, and a step from it must show in so many samples. */
    private static final double STEADY_VARIANCE = 1.5;

    private static final double STEP_SAMPLES = 2.5;
    /** From so many samples on, they say better than the alarm did whether the error is noise. */
    private static final int ENOUGH_FOR_CAUSE = 8;

    /** A branch that does not fit the case either must carry power in at least so many samples, which gives a bias on its meter time to be found. */
    private static final int CARRYING_SAMPLES = 4;
    /** The flow that the test for it is tuned to. */
    private static final double CARRYING_SIGMAS = 2;
    /** The share of a flow by which the model may be off. */
    private static final double ROUGH = 0.2;
    /** A fault that no sample has shown for so long is given up. */
    private static final int LONGEST_UNSEEN = 128;

    Fault fault = Fault.ofMeter(0);
    int track;
    boolean noisy;
    /** Whether this is a branch whose switching is large enough to move the model's error. */
    boolean movesVoltages;

    boolean accepted;
    long onsetMicros;
    /** The meters that cannot be told from this one. */
    List<String> twins = List.of();
    /** What the learned level had taken in of the error before it was found. A meter that recovers shows its negative. */
    double absorbedMw;

    private int samples;
    private int unseen;
    private double mean;
    private double square;
    private double meanMw;
    private double scatter;
    private double step;
    private double recovery;
    private double recoveredMw;
    private int recoveredSamples;
    private double alarm;
    private int run;
    private double runMw;
    private double runSquares;

    // Of the latest sample, and not state.
    private double threshold = 1;
    private boolean alarmed;
    private boolean stepped;
    private double observed;
    private double expected;
    private double margin;
    private double deviationMw = 1;

    /** Takes the sample in whose residuals this is the fault at {@code place}. */
    void observe(
            int place,
            StateEstimator estimator,
            Residuals residuals,
            double nats,
            boolean gridUnsettled,
            long timeMicros) {
        threshold = nats;
        alarm = alarm >= threshold ? 0 : alarm;
        alarmed = false;
        stepped = false;
        int meter = fault.meter();
        double mw = residuals.faultMw[place];
        unseen = Double.isNaN(mw) ? unseen + 1 : 0;
        boolean metered = estimator.has(meter) && !Double.isNaN(residuals.readings[meter]);
        observed = metered ? residuals.readings[meter] : 0;
        expected = observed;
        margin = 0;
        if (unseen > 0) {
            return;
        }
        deviationMw = residuals.faultDeviationMw[place] * residuals.scales[meter];
        expected = observed - mw;
        margin = (ResidualJudge.BAND_SIGMAS + residuals.slack[meter]) * deviationMw;
        samples = Math.min(MEMORY, samples + 1);
        if (fault.isBranch() && estimator.model().isLive(meter)) {
            watchOpenBranch(estimator, residuals, mw, metered, gridUnsettled);
        } else {
            watchForStep(residuals, mw, timeMicros);
            watchError(residuals, mw);
        }
    }

    /** A meter with a steady offset can be attacked too. A CUSUM of its distance from that offset finds it. */
    private void watchForStep(Residuals residuals, double mw, long timeMicros) {
        double off = Math.min(1e3, Math.abs(mw - meanMw) / deviationMw);
        boolean steady =
                samples == MEMORY && (step > 0 || scatter < STEADY_VARIANCE) && !fault.isBranch() && track != SILENT;
        double forStep = MOST_SIGMAS * (residuals.beyondSlack(fault.meter(), off) - MOST_SIGMAS / 2) - Math.log(2);
        step = steady ? Math.max(0, step + Math.min(forStep, threshold / STEP_SAMPLES)) : 0;
        scatter += ((samples == 1 ? 1 : Math.min(off * off, MOST_VARIANCE)) - scatter) / samples;
        stepped = step >= threshold && recovery == 0 && Math.abs(mw) > margin;
        if (stepped) {
            onsetMicros = timeMicros;
            samples = 1;
            step = 0;
            alarm = 0;
        }
    }

    private void watchError(Residuals residuals, double mw) {
        double excused = Math.max(Math.min(0, -absorbedMw), Math.min(Math.max(0, -absorbedMw), mw));
        double sigmas = residuals.beyondSlack(fault.meter(), (mw - excused) / deviationMw);
        double clipped = Math.max(-1e3, Math.min(1e3, sigmas));
        mean += (clipped - mean) / samples;
        square += (clipped * clipped - square) / samples;
        meanMw += (mw - meanMw) / samples;
        noisy = (samples < ENOUGH_FOR_CAUSE || recovery > 0) ? noisy : square - 2 * mean * mean > STEADY_VARIANCE;
        double shift = Math.copySign(Math.max(LEAST_SIGMAS, Math.min(MOST_SIGMAS, Math.abs(mean))), mean);
        double variance = noisy ? Math.max(1, Math.min(MOST_VARIANCE, square - mean * mean)) : 1;
        double against = ((clipped - shift) * (clipped - shift) / variance + Math.log(variance)) / 2;
        double forRecovery = Math.min(against, NEVER_NORMAL * NEVER_NORMAL / 2) - clipped * clipped / 2;

        recoveredSamples = recovery > 0 ? recoveredSamples + 1 : 1;
        recoveredMw += (mw - recoveredMw) / recoveredSamples;
        recovery = Math.max(0, recovery + forRecovery);

        run = alarm > 0 ? run + 1 : 1;
        runMw += (mw - runMw) / run;
        runSquares += (sigmas * sigmas - runSquares) / run;
        alarm = Math.max(0, alarm - forRecovery);
        alarm = stepped ? Math.max(alarm, threshold) : alarm;
        alarmed = alarm >= threshold && !fault.isBranch();
    }

    private void watchOpenBranch(
            StateEstimator estimator, Residuals residuals, double mw, boolean metered, boolean gridUnsettled) {
        int meter = fault.meter();
        double flow = Math.abs(residuals.flows[meter] + residuals.corrections[meter]);
        boolean fitsClosed = Math.abs(mw) < margin + Math.max(ROUGH * flow, Math.abs(meanMw) / 2);
        meanMw += (mw - meanMw) / Math.min(samples, CARRYING_SAMPLES);
        double noise = residuals.scales[meter] * Math.sqrt(Fault.TERMS / estimator.precision(fault));
        if (!fitsClosed && !(metered && residuals.weights[meter] > 0)) {
            noise = Math.max(noise, deviationMw) + ROUGH * Math.abs(mw) / ResidualJudge.BAND_SIGMAS;
        } else if (!fitsClosed) {
            noise = (1 + residuals.slack[meter]) * Math.max(noise, residuals.scales[meter] * estimator.noiseMw(meter));
        }
        double forCarrying = CARRYING_SIGMAS * (flow / noise - CARRYING_SIGMAS / 2) - Math.log(2);
        // One that has long fitted the case, though it carries next to nothing, may as well be closed.
        forCarrying = Math.abs(mw) < margin ? Math.max(forCarrying, 2 * threshold / LONGEST_UNSEEN) : forCarrying;
        recovery = Math.max(
                0,
                recovery
                        + Math.min(
                                forCarrying,
                                threshold / (fitsClosed ? 1 : gridUnsettled ? LONGEST_UNSEEN : CARRYING_SAMPLES)));
    }

    boolean isAlarm() {
        return alarmed;
    }

    /** Whether the latest alarm is of a new error on top of a steady one. */
    boolean hasStepped() {
        return stepped;
    }

    boolean hasRecovered() {
        return recovery >= threshold || unseen > LONGEST_UNSEEN;
    }

    /** What the level should give back, for a meter that has recovered. */
    double givenBackMw() {
        return Math.max(Math.min(0, -absorbedMw), Math.min(Math.max(0, -absorbedMw), recoveredMw));
    }

    /** Whether this is a meter whose error has been accepted, and is known well enough to be taken off its readings. */
    boolean isKnownOffset() {
        return accepted && !fault.isBranch() && samples == MEMORY;
    }

    double offsetMw() {
        return meanMw;
    }

    Evidence evidence() {
        return new Evidence(alarm, threshold, observed, expected, expected - margin, expected + margin);
    }

    Severity severity() {
        return Severity.ofSigmas(Math.max(0, Math.sqrt(runSquares) - 2 / Math.sqrt(run)));
    }

    /** Explains an alarm, which only a meter raises. {@code channels} start with its name. */
    Finding finding(List<String> channels) {
        String what = noisy
                ? "carries about " + AlarmDiagnosis.rounded(deviationMw * Math.sqrt(Math.max(0, runSquares - 1)))
                        + " MW of added noise"
                : "reads about " + AlarmDiagnosis.rounded(Math.abs(runMw))
                        + (runMw > 0 ? " MW too high" : " MW too low") + " against the rest of the grid";
        return new Finding(
                noisy ? "noise" : "bias",
                onsetMicros,
                Stream.concat(channels.stream(), twins.stream())
                        .distinct()
                        .limit(AlarmDiagnosis.MOST_CHANNELS)
                        .toList(),
                "Meter " + Text.printable(channels.get(0)) + " " + what + AlarmDiagnosis.doubt(twins)
                        + "; check it for a fault or injected data.");
    }

    void transfer(Fields fields) {
        fault = new Fault(fields.of(fault.meter()), fields.of(fault.fromMeter()), fields.of(fault.toMeter()));
        track = fields.of(track);
        noisy = fields.of(noisy);
        movesVoltages = fields.of(movesVoltages);
        accepted = fields.of(accepted);
        twins = fields.of(twins);
        onsetMicros = fields.of(onsetMicros);
        absorbedMw = fields.of(absorbedMw);
        samples = fields.of(samples);
        unseen = fields.of(unseen);
        mean = fields.of(mean);
        square = fields.of(square);
        meanMw = fields.of(meanMw);
        scatter = fields.of(scatter);
        step = fields.of(step);
        recovery = fields.of(recovery);
        recoveredMw = fields.of(recoveredMw);
        recoveredSamples = fields.of(recoveredSamples);
        alarm = fields.of(alarm);
        run = fields.of(run);
        runMw = fields.of(runMw);
        runSquares = fields.of(runSquares);
    }
}
