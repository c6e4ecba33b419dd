package dev.tocsin.detectors.grid.detector;

import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.baseline.Cadence;
import dev.tocsin.detectors.grid.residual.ReducedSpace;
import dev.tocsin.detectors.grid.residual.ResidualSpace;
import dev.tocsin.detectors.grid.residual.Residuals;
import dev.tocsin.detectors.grid.residual.StateEstimator;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The residuals over an alarm's run, as {@link AlarmDiagnosis} weighs and words them. */
final class AlarmResiduals {
    /** A meter that is noisier than the rest gets this many times the difference as slack. */
    private static final double NOISIER = 2.5;
    /** The log likelihood ratio at which one sample is an alarm many times over. */
    private static final double SUDDEN = 100;
    /** An error whose mean, or latest sample, has this share of its squares is a bias, whichever test found it. */
    static final double STEADY_SHARE = 0.75;

    final ResidualSpace space;
    final Residuals residuals;
    final TestStep step;
    final int run;
    final int[] tested;
    /** Each meter's recent mean, of variance 1 when nothing is wrong. */
    final double[] sigmas;
    /** Each meter's mean square over the run, less 1. */
    final double[] excess;
    /** The mean over the run that one of {@link #sigmas} stands for. */
    final double meanPerSigma;

    /** {@link #sigmas} less each meter's slack, and the slack on their scale. */
    final double[] unexplained;

    final double[] slack;
    /** The noise level that all residuals of a model are put on. */
    final double common;

    final long onsetMicros;
    /** Null for the user's own residuals. */
    final @Nullable ReducedSpace grid;

    AlarmResiduals(
            ResidualSpace measuredIn, Residuals residuals, ResidualAverages recent, TestStep step, Cadence cadence) {
        grid = measuredIn instanceof StateEstimator estimator ? new ReducedSpace(estimator, residuals) : null;
        this.residuals = residuals;
        this.step = step;
        common = grid == null ? 1 : average(grid, meter -> residuals.scales[meter]);
        boolean sudden = grid != null && isSudden(residuals, step, common);
        run = sudden ? 1 : Math.max(1, Math.min(step.run, recent.samples()));
        // A meter that is missing from this sample has a mean over a longer run all the same.
        space = grid == null || (run > 1 && residuals.setAside.isEmpty()) ? measuredIn : grid;
        tested = testedIn(space).toArray();
        onsetMicros = cadence.startOf(sudden ? 1 : step.run);
        ResidualAverages.Span span = ResidualAverages.Span.forRun(run);
        sigmas = new double[space.names().size()];
        excess = new double[sigmas.length];
        unexplained = new double[sigmas.length];
        slack = new double[sigmas.length];
        double deviation = Math.sqrt(recent.variance(span));
        for (int meter : tested) {
            double own = residuals.scales[meter] / scale(meter);
            double room = own * residuals.slack[meter];
            sigmas[meter] = own * recent.mean(meter, span) / deviation;
            excess[meter] = own * own * recent.excessSquare(meter, span) / span.gain(run);
            excess[meter] -= Math.min(Math.max(0, excess[meter]), room * room);
            slack[meter] = room * span.gain(recent.samples()) / deviation + NOISIER * Math.max(0, own - 1);
            unexplained[meter] = Math.copySign(Math.max(0, Math.abs(sigmas[meter]) - slack[meter]), sigmas[meter]);
        }
        meanPerSigma = deviation / span.gain(run);
    }

    /** A test of variance may have begun its run by chance, before a sample that needs no other. */
    private static boolean isSudden(Residuals residuals, TestStep step, double scale) {
        if (step.suspect == TestStep.NONE) {
            return residuals.degrees
                            * AlarmDiagnosis.divergence(residuals.sumOfSquares / residuals.degrees / (scale * scale))
                    > SUDDEN;
        }
        double latest = residuals.normalised[step.suspect];
        return step.suspectMean == 0 && latest * latest > STEADY_SHARE * step.run * step.sigmas * step.sigmas;
    }

    /** The recent residuals over their meters' weights, times a factor. */
    double[] means(ReducedSpace reduced, double factor) {
        return IntStream.range(0, sigmas.length)
                .mapToDouble(meter -> factor * sigmas[meter] * common * Math.sqrt(reduced.redundancy(meter)))
                .toArray();
    }

    /** A model's correlations hold only among residuals on one scale, whatever each meter's noise has proved to be. */
    double scale(int meter) {
        return grid == null ? residuals.scales[meter] : common;
    }

    double suspectMean() {
        return step.suspectMean * residuals.scales[step.suspect] / scale(step.suspect);
    }

    double average(IntToDoubleFunction value) {
        return average(space, value);
    }

    private static double average(ResidualSpace space, IntToDoubleFunction value) {
        return testedIn(space)
                        .mapToDouble(meter -> space.redundancy(meter) * value.applyAsDouble(meter))
                        .sum()
                / testedIn(space).mapToDouble(space::redundancy).sum();
    }

    private static IntStream testedIn(ResidualSpace space) {
        return Arrays.stream(space.meters()).filter(meter -> space.redundancy(meter) > 0);
    }

    List<Integer> ranked(ToDoubleFunction<Integer> strength) {
        return Arrays.stream(tested)
                .boxed()
                .sorted(Comparator.comparingDouble(strength).reversed())
                .toList();
    }

    String mw(int meter, double normalised) {
        return AlarmDiagnosis.rounded(Math.abs(normalised) * space.mwPerSigma(meter) * scale(meter)) + " MW";
    }

    String name(int meter) {
        return space.names().names().get(meter);
    }

    String printed(int meter) {
        return Text.printable(name(meter));
    }

    List<String> names(List<Integer> meters) {
        return meters.stream()
                .limit(AlarmDiagnosis.MOST_CHANNELS)
                .map(this::name)
                .toList();
    }
}
