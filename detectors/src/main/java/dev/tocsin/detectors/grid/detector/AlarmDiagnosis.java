package dev.tocsin.detectors.grid.detector;

import dev.tocsin.detectors.Finding;
import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.grid.residual.Coverage;
import dev.tocsin.detectors.grid.residual.ResidualSpace;
import dev.tocsin.detectors.grid.residual.Residuals;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Tells an analyst what an alarm most likely is. Four accounts of the {@link ResidualAverages} residuals compete by their log
 * likelihood ratios, less the cost of choosing the meters that they name: a bias on a few meters, a small bias on many,
 * noise on one, and noise on all.
 */
@Internal
public final class AlarmDiagnosis {
    private static final int MOST_CHANNELS = 10;
    private static final int MOST_IN_MESSAGE = 3;

    private final ResidualSpace space;
    private final Residuals residuals;
    private final TestStep step;
    private final int run;
    private final int[] tested;
    /** Each meter's recent mean, of variance 1 when nothing is wrong. */
    private final double[] sigmas;
    /** Each meter's mean square over the run, less 1. */
    private final double[] excess;
    /** The mean over the run that one of {@link #sigmas} stands for. */
    private final double meanPerSigma;

    AlarmDiagnosis(ResidualSpace space, Residuals residuals, ResidualAverages recent, TestStep step) {
        this.space = space;
        this.residuals = residuals;
        this.step = step;
        run = Math.max(1, Math.min(step.run, recent.samples()));
        ResidualAverages.Span span = ResidualAverages.Span.forRun(run);
        tested = Arrays.stream(space.meters())
                .filter(meter -> space.redundancy(meter) > 0)
                .toArray();
        sigmas = new double[space.names().size()];
        excess = new double[sigmas.length];
        double deviation = Math.sqrt(recent.variance(span));
        for (int meter : tested) {
            sigmas[meter] = recent.mean(meter, span) / deviation;
            excess[meter] = recent.excessSquare(meter, span) / span.gain(run);
        }
        meanPerSigma = deviation / span.gain(run);
    }

    Finding finding(long onsetMicros) {
        List<Integer> byMean = ranked(meter -> Math.abs(sigmas[meter]));
        List<Integer> bySquare = ranked(meter -> excess[meter]);
        boolean shifted = step.suspect != TestStep.NONE && step.suspectMean != 0;
        BadMeterSearch suspects = new BadMeterSearch(space, tested, sigmas, shifted ? step.suspect : byMean.get(0));
        double naming = Math.log(Math.max(1, space.distinctMeters()));
        double perSquare = run * meanPerSigma * meanPerSigma;
        double bias = perSquare * suspects.explained() / 2
                - naming * suspects.meters().size();
        double spread = perSquare * space.degrees() * divergence(average(meter -> sigmas[meter] * sigmas[meter]));
        double noisyMeter = run * divergence(1 + excess[bySquare.get(0)]) - naming;
        double noise = run * divergence(1 + average(meter -> excess[meter])) * space.degrees();
        if (shifted) {
            // The test that found the suspect knows its mean over the run exactly.
            double rough = meanPerSigma * sigmas[step.suspect];
            bias += Math.max(0, run * (step.suspectMean * step.suspectMean - rough * rough) / 2);
            noisyMeter = Double.NEGATIVE_INFINITY;
        }
        if (space.seemsRaw()) {
            return new Finding(
                    "spread",
                    onsetMicros,
                    names(byMean.subList(0, Math.min(byMean.size(), MOST_IN_MESSAGE))),
                    "Values have left their learned range, most of all " + printed(byMean.get(0))
                            + ", but they look like raw readings, which move with the load; give the monitor the grid's MATPOWER case as its model.");
        } else if (bias >= Math.max(spread, Math.max(noisyMeter, noise))) {
            return bias(onsetMicros, suspects, shifted);
        } else if (noisyMeter > Math.max(spread, noise)) {
            int meter = bySquare.get(0);
            return new Finding(
                    "noise",
                    onsetMicros,
                    names(List.of(meter)),
                    "Meter " + printed(meter) + " carries about " + mw(meter, Math.sqrt(Math.max(0, excess[meter])))
                            + " of added noise; check it for a fault or injected data.");
        } else if (spread > noise && run > 1) {
            return new Finding(
                    "spread",
                    onsetMicros,
                    names(byMean.subList(0, Math.min(byMean.size(), MOST_IN_MESSAGE))),
                    "Many meters are steadily off together, most of all " + printed(byMean.get(0)) + " by about "
                            + mw(byMean.get(0), sigmas[byMean.get(0)] * meanPerSigma)
                            + "; check for coordinated false data, or a switching that the model lacks.");
        }
        return noise(onsetMicros, bySquare.subList(0, Math.min(bySquare.size(), MOST_IN_MESSAGE)));
    }

    private Finding bias(long onsetMicros, BadMeterSearch suspects, boolean shifted) {
        double[] errors = suspects.errors();
        Arrays.setAll(errors, i -> errors[i] * meanPerSigma);
        if (shifted && errors.length == 1) {
            double alike = space.correlations(step.suspect)[suspects.meters().get(0)];
            errors[0] = Math.copySign(1, alike) * step.suspectMean;
        }
        List<Integer> order = IntStream.range(0, errors.length)
                .boxed()
                .sorted(Comparator.comparingDouble(i -> -Math.abs(errors[i])))
                .toList();
        List<Integer> named =
                new ArrayList<>(order.stream().map(suspects.meters()::get).toList());
        List<String> parts = order.stream()
                .map(i -> printed(suspects.meters().get(i)) + " reads about "
                        + mw(suspects.meters().get(i), errors[i]) + (errors[i] > 0 ? " too high" : " too low"))
                .toList();
        List<Integer> twins = suspects.twinsOf(order.get(0));
        named.addAll(twins);
        String doubt = twins.isEmpty()
                ? ""
                : " (an error in "
                        + Coverage.listed(twins.stream().map(this::name).toList(), MOST_IN_MESSAGE)
                        + " would look the same)";
        return new Finding(
                "bias",
                onsetMicros,
                names(named),
                "Meter " + Coverage.listed(parts, parts.size()) + " against the rest of the grid" + doubt + "; check "
                        + (named.size() == 1 ? "it" : "them") + " for a fault or injected data.");
    }

    private Finding noise(long onsetMicros, List<Integer> loudest) {
        double added = average(meter -> excess[meter]);
        double typicalMw = average(
                meter -> space.mwPerSigma(meter) * residuals.scales[meter] * Math.sqrt(space.redundancy(meter)));
        String most = Coverage.listed(loudest.stream().map(this::name).toList(), MOST_IN_MESSAGE);
        return new Finding(
                "noise",
                onsetMicros,
                names(loudest),
                added > 0
                        ? "The meters disagree as if each carried about " + rounded(typicalMw * Math.sqrt(added))
                                + " MW of added noise, most of all " + most
                                + "; check for false data on many meters, or a noise level that is set too low."
                        : "The pattern of the meters' noise has changed, around " + most
                                + "; check them for a fault or for replaced data.");
    }

    /** The log likelihood ratio, for each degree of freedom, of a variance this many times the normal one. */
    public static double divergence(double ratio) {
        return ratio > 1 ? (ratio - 1 - Math.log(ratio)) / 2 : 0;
    }

    private double average(IntToDoubleFunction value) {
        return Arrays.stream(tested)
                        .mapToDouble(meter -> space.redundancy(meter) * value.applyAsDouble(meter))
                        .sum()
                / Arrays.stream(tested).mapToDouble(space::redundancy).sum();
    }

    private List<Integer> ranked(ToDoubleFunction<Integer> strength) {
        return Arrays.stream(tested)
                .boxed()
                .sorted(Comparator.comparingDouble(strength).reversed())
                .toList();
    }

    private String mw(int meter, double normalised) {
        return rounded(Math.abs(normalised) * space.mwPerSigma(meter) * residuals.scales[meter]) + " MW";
    }

    /** Two digits are all that the few samples before an alarm can give. */
    private static String rounded(double value) {
        return Text.number(BigDecimal.valueOf(value).round(new MathContext(2)).doubleValue());
    }

    private String name(int meter) {
        return space.names().names().get(meter);
    }

    private String printed(int meter) {
        return Text.printable(name(meter));
    }

    private List<String> names(List<Integer> meters) {
        return meters.stream().limit(MOST_CHANNELS).map(this::name).toList();
    }
}
