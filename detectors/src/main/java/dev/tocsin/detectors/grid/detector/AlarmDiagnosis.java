package dev.tocsin.detectors.grid.detector;

import dev.tocsin.detectors.Finding;
import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.grid.ac.AcModel;
import dev.tocsin.detectors.grid.ac.LossSignature;
import dev.tocsin.detectors.grid.residual.Coverage;
import dev.tocsin.detectors.grid.residual.Fault;
import dev.tocsin.detectors.grid.residual.ReducedSpace;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Tells an analyst what an alarm most likely is. Four accounts of the {@link ResidualAverages} residuals compete by their log
 * likelihood ratios, less the cost of choosing the meters that they name: a bias on a few meters, a small bias on many,
 * noise on one, and noise on all. A switching, or readings that do not fit the model, are tried before them.
 */
@Internal
public final class AlarmDiagnosis {
    public static final int MOST_CHANNELS = 10;
    private static final int MOST_IN_MESSAGE = 3;
    /** The share of a large error's χ² that shows on other meters, because the AC equations were given false flows. */
    private static final double ROUGH = 0.01;
    /** The meter that fits best was chosen from many, and the AC equations were not. */
    private static final double MISFIT_SHARE = 0.7;

    private final AlarmResiduals seen;

    AlarmDiagnosis(AlarmResiduals seen) {
        this.seen = seen;
    }

    /** A branch whose switching explains the alarm, if there is one. See {@link SwitchingTest} for the arguments. */
    public Optional<Diagnosis> switching(Predicate<Fault> eligible, @Nullable ToDoubleFunction<Fault> misfitWithout) {
        ReducedSpace reduced = seen.grid;
        if (reduced == null || seen.residuals.estimatedElsewhere) {
            return Optional.empty();
        }
        return reduced.estimator().model().network().flatMap(network -> {
            SwitchingTest test = new SwitchingTest(
                    network,
                    reduced,
                    seen.means(reduced, 1 / seen.common),
                    seen.common,
                    seen.run == 1 ? misfitWithout : null);
            return test.diagnose(eligible, seen.onsetMicros);
        });
    }

    /** How many meters are steadily off: 0 for noise or a switching, and 2 for any more than one. */
    public int steadilyOff() {
        Diagnosis best = switching(fault -> true, null).orElseGet(this::badData);
        return best.isSwitching() || best.finding().cause().equals("noise")
                ? 0
                : best.faults().size() == 1 ? 1 : 2;
    }

    /** Says that the readings do not fit the DC model, if AC physics explains the alarm better than any one meter. */
    Optional<Finding> misfit(AcModel ac) {
        ReducedSpace reduced = seen.grid;
        List<Integer> byMean = seen.ranked(meter -> Math.abs(seen.sigmas[meter]));
        double byMeter = seen.sigmas[byMean.get(0)] * seen.common * seen.meanPerSigma;
        if (reduced == null
                || LossSignature.explained(ac, reduced, seen.means(reduced, seen.meanPerSigma))
                        < MISFIT_SHARE * byMeter * byMeter) {
            return Optional.empty();
        }
        return Optional.of(new Finding(
                "spread",
                seen.onsetMicros,
                seen.names(byMean.subList(0, Math.min(byMean.size(), MOST_IN_MESSAGE))),
                "The readings do not fit this detector's lossless DC model: they differ from it as AC physics would, most of all "
                        + seen.printed(byMean.get(0)) + " by about "
                        + seen.mw(byMean.get(0), seen.sigmas[byMean.get(0)] * seen.meanPerSigma)
                        + "; use the detector auto, or send your AC estimator's residuals."));
    }

    /** The best account that blames meters. */
    public Diagnosis badData() {
        List<Integer> byMean = seen.ranked(meter -> Math.abs(seen.unexplained[meter]));
        List<Integer> bySquare = seen.ranked(meter -> seen.excess[meter]);
        boolean shifted = seen.step.suspect != TestStep.NONE && seen.step.suspectMean != 0;
        int first = shifted ? seen.step.suspect : byMean.get(0);
        double rough = seen.residuals.slack[first] > 0 ? ROUGH : 0;
        BadMeterSearch suspects = new BadMeterSearch(seen.space, seen.tested, seen.sigmas, seen.slack, rough);
        // Over a longer run the test's own suspect is the better one, unless slack has hidden its neighbour from it.
        suspects.search(seen.grid != null && (seen.run == 1 || rough > 0) ? suspects.loudestBeside(first) : first);
        double naming = Math.log(Math.max(1, seen.space.distinctMeters()));
        double perSquare = seen.run * seen.meanPerSigma * seen.meanPerSigma;
        double bias = perSquare * (1 + rough) * suspects.explained() / 2
                - naming * suspects.meters().size();
        double spread = perSquare
                * seen.space.degrees()
                * divergence(seen.average(meter -> seen.unexplained[meter] * seen.unexplained[meter]));
        double noisyMeter = seen.run * divergence(1 + seen.excess[bySquare.get(0)]) - naming;
        double noise = seen.run * divergence(1 + seen.average(meter -> seen.excess[meter])) * seen.space.degrees();
        if (shifted) {
            // The test that found the suspect knows its mean over the run exactly.
            double averaged = seen.meanPerSigma * seen.sigmas[seen.step.suspect];
            bias += Math.max(0, seen.run * (seen.suspectMean() * seen.suspectMean() - averaged * averaged) / 2);
            noisyMeter = Double.NEGATIVE_INFINITY;
        }
        double loudestMean = seen.meanPerSigma * seen.sigmas[bySquare.get(0)];
        if (seen.grid != null
                && loudestMean * loudestMean > AlarmResiduals.STEADY_SHARE * (1 + seen.excess[bySquare.get(0)])) {
            bias = Math.max(bias, noisyMeter);
        }
        if (seen.space.seemsRaw()) {
            return new Diagnosis(
                    new Finding(
                            "spread",
                            seen.onsetMicros,
                            seen.names(byMean.subList(0, Math.min(byMean.size(), MOST_IN_MESSAGE))),
                            "Values have left their learned range, most of all " + seen.printed(byMean.get(0))
                                    + ", but they look like raw readings, which move with the load; give the monitor the grid's MATPOWER case as its model."),
                    List.of());
        } else if (bias >= Math.max(spread, Math.max(noisyMeter, noise))) {
            return bias(suspects, shifted);
        } else if (noisyMeter > Math.max(spread, noise)) {
            int meter = bySquare.get(0);
            return new Diagnosis(
                    new Finding(
                            "noise",
                            seen.onsetMicros,
                            seen.names(List.of(meter)),
                            "Meter " + seen.printed(meter) + " carries about "
                                    + seen.mw(meter, Math.sqrt(Math.max(0, seen.excess[meter])))
                                    + " of added noise; check it for a fault or injected data."),
                    List.of(Fault.ofMeter(meter)));
        } else if (spread > noise && seen.run > 1) {
            return new Diagnosis(
                    new Finding(
                            "spread",
                            seen.onsetMicros,
                            seen.names(byMean.subList(0, Math.min(byMean.size(), MOST_IN_MESSAGE))),
                            "Many meters are steadily off together, most of all " + seen.printed(byMean.get(0))
                                    + " by about "
                                    + seen.mw(byMean.get(0), seen.sigmas[byMean.get(0)] * seen.meanPerSigma)
                                    + "; check for coordinated false data, or a switching that the model lacks."),
                    List.of());
        }
        return new Diagnosis(noise(bySquare.subList(0, Math.min(bySquare.size(), MOST_IN_MESSAGE))), List.of());
    }

    private Diagnosis bias(BadMeterSearch suspects, boolean shifted) {
        double[] errors = suspects.errors();
        Arrays.setAll(errors, i -> errors[i] * seen.meanPerSigma);
        if (shifted && errors.length == 1) {
            double alike =
                    seen.space.correlations(seen.step.suspect)[suspects.meters().get(0)];
            errors[0] =
                    Math.abs(alike) > BadMeterSearch.TWINS ? Math.copySign(1, alike) * seen.suspectMean() : errors[0];
        }
        List<Integer> order = IntStream.range(0, errors.length)
                .boxed()
                .sorted(Comparator.comparingDouble(i -> -Math.abs(errors[i])))
                .toList();
        List<Integer> named =
                new ArrayList<>(order.stream().map(suspects.meters()::get).toList());
        List<String> parts = order.stream()
                .map(i -> seen.printed(suspects.meters().get(i)) + " reads about "
                        + seen.mw(suspects.meters().get(i), errors[i]) + (errors[i] > 0 ? " too high" : " too low"))
                .toList();
        List<Fault> faults = named.stream().map(Fault::ofMeter).toList();
        List<Integer> twins = suspects.twinsOf(order.get(0));
        named.addAll(twins);
        String doubt = doubt(twins.stream().map(seen::name).toList());
        return new Diagnosis(
                new Finding(
                        "bias",
                        seen.onsetMicros,
                        seen.names(named),
                        "Meter " + Coverage.listed(parts, parts.size()) + " against the rest of the grid" + doubt
                                + "; check " + (named.size() == 1 ? "it" : "them") + " for a fault or injected data."),
                faults);
    }

    private Finding noise(List<Integer> loudest) {
        double added = seen.average(meter -> seen.excess[meter]);
        double typicalMw = seen.average(
                meter -> seen.space.mwPerSigma(meter) * seen.scale(meter) * Math.sqrt(seen.space.redundancy(meter)));
        String most = Coverage.listed(loudest.stream().map(seen::name).toList(), MOST_IN_MESSAGE);
        return new Finding(
                "noise",
                seen.onsetMicros,
                seen.names(loudest),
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

    /** The words for the meters that cannot be told from a suspect; none if there are none. */
    public static String doubt(List<String> twins) {
        return twins.isEmpty()
                ? ""
                : " (an error in " + Coverage.listed(twins, MOST_IN_MESSAGE) + " would look the same)";
    }

    /** Two digits are all that the few samples before an alarm can give. */
    public static String rounded(double value) {
        return Text.number(BigDecimal.valueOf(value).round(new MathContext(2)).doubleValue());
    }
}
