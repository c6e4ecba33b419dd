package dev.tocsin.detectors.grid.detector;

import dev.tocsin.detectors.Evidence;
import dev.tocsin.detectors.Finding;
import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.grid.residual.Coverage;
import dev.tocsin.detectors.grid.residual.Fault;
import dev.tocsin.detectors.grid.residual.Network;
import dev.tocsin.detectors.grid.residual.ReducedSpace;
import dev.tocsin.detectors.grid.residual.ResidualSpace;
import dev.tocsin.detectors.grid.residual.Residuals;
import dev.tocsin.detectors.grid.residual.StateEstimator;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Tests "this branch has switched" against "one meter is wrong". An open branch leaves the residuals of a {@link Fault}
 * on it, and carries nothing. One that the case has out of service, and that has closed, leaves the same residuals.
 */
@Internal
public final class SwitchingTest {
    /** A flow within this many standard deviations of 0 may be none. */
    public static final double NO_FLOW = 4;

    /** The branches that are tested at the cost of a solve each, and the branches and meters that are then fitted anew. */
    private static final int MOST_CANDIDATES = 24;

    private static final int MOST_REFITTED = 4;
    /** The share of a large event that may stay unexplained, because the voltages have moved too. */
    private static final double ROUGH = 0.1;
    /** A branch whose χ² is within this of the best one's cannot be told from it. */
    private static final double TWINS = 6;

    /** What a branch must explain beyond the best meter, in χ². */
    private static final double LEAD = 3;

    /** Before anything is learned, a residual must be this large, and this share of the flows around it. */
    private static final double GROSS_SIGMAS = 6;

    private static final double GROSS_SHARE = 0.04;

    private final Network network;
    private final ReducedSpace space;
    private final StateEstimator estimator;
    private final Residuals residuals;
    private final double[] means;
    private final double[] flows;
    private final double scale;
    private final @Nullable ToDoubleFunction<Fault> misfitWithout;

    /**
     * Prepares the test.
     *
     * @param means the residuals over their meters' weights, scaled so that noise alone gives a χ² of 1 each
     * @param scale by how much they were divided
     * @param misfitWithout if the means are those of one sample: its sum of squares when fitted anew without a fault
     */
    SwitchingTest(
            Network network,
            ReducedSpace space,
            double[] means,
            double scale,
            @Nullable ToDoubleFunction<Fault> misfitWithout) {
        this.scale = scale;
        this.misfitWithout = misfitWithout;
        this.network = network;
        this.space = space;
        this.means = means;
        estimator = space.estimator();
        residuals = space.residuals();
        flows = new double[means.length];
        estimator.flows(residuals, flows);
    }

    /** A switching, and the numbers behind it. */
    public record Switching(Diagnosis diagnosis, Evidence evidence) {}

    /** Tests one sample in which the noise and the model's own error are still unknown, so that only a gross one shows. */
    public static Optional<Switching> beforeLearning(
            StateEstimator estimator, Residuals residuals, ToDoubleFunction<Fault> misfitWithout, long timeMicros) {
        double[] means = Arrays.copyOf(residuals.weighed, estimator.names().size());
        SwitchingTest test = new SwitchingTest(
                estimator.model().network().orElseThrow(),
                new ReducedSpace(estimator, residuals),
                means,
                1,
                misfitWithout);
        return test.diagnose(fault -> test.grossness(fault) >= 1, timeMicros).map(diagnosis -> {
            Fault fault = diagnosis.faults().get(0);
            double reads = test.isMetered(fault) ? residuals.readings[fault.meter()] : 0;
            double implied = reads - estimator.along(fault, means) / estimator.precision(fault);
            return new Switching(diagnosis, new Evidence(test.grossness(fault), 1, reads, implied, implied, implied));
        });
    }

    /** A branch's mean residual, over the most that noise, or else an error in the model, could make it. */
    private double grossness(Fault fault) {
        double mw = Math.abs(estimator.along(fault, means)) / estimator.precision(fault);
        double byNoise = mw * Math.sqrt(estimator.precision(fault)) / GROSS_SIGMAS;
        return byNoise < 1 ? byNoise : Math.min(byNoise, mw / (GROSS_SHARE * nearbyMw(fault)));
    }

    /** A fault, the χ² that it explains, and what else speaks for it. */
    private record Candidate(Fault fault, double explained, double bonus) {
        double score() {
            return explained + bonus;
        }
    }

    /** The branch, of those that are eligible, that explains the residuals better than any one meter. */
    Optional<Diagnosis> diagnose(Predicate<Fault> eligible, long onsetMicros) {
        // A stiff branch leaves its own meters next to no residual, so branches are ranked by all that meets at their
        // ends.
        double[] around = Arrays.stream(means).map(mean -> mean * mean).toArray();
        for (int branch = 0; branch < network.branches().size(); branch++) {
            around[network.faultOn(branch).fromMeter()] += around[branch];
            around[network.faultOn(branch).toMeter()] += around[branch];
        }
        List<Candidate> branches = best(IntStream.range(0, network.branches().size())
                .mapToObj(network::faultOn)
                .filter(fault -> estimator.precision(fault) > 0 && !residuals.isSetAside(fault))
                .filter(fault -> !isInService(fault) || !isMetered(fault) || Math.abs(readingSigmas(fault)) < NO_FLOW)
                // Means over a run were not taken without a meter that only this sample lacks.
                .filter(fault -> misfitWithout != null || isMetered(fault) || !estimator.has(fault.meter()))
                .filter(eligible)
                .sorted(Comparator.comparingDouble(fault -> -around[fault.fromMeter()] - around[fault.toMeter()]))
                .limit(MOST_CANDIDATES)
                .flatMap(fault -> candidate(fault).stream()));
        if (branches.isEmpty()) {
            return Optional.empty();
        }
        double byMeter = best(Arrays.stream(space.meters())
                        .filter(meter -> space.redundancy(meter) > 0)
                        .mapToObj(meter -> new Candidate(
                                Fault.ofMeter(meter), means[meter] * means[meter] / space.redundancy(meter), 0)))
                .get(0)
                .explained();
        double left = Arrays.stream(means).map(mean -> mean * mean).sum() - byMeter;
        double rough = Math.max(0, Math.min(ROUGH * byMeter, left - 2.0 * space.degrees()));
        Candidate first = branches.get(0);
        if (first.score() + rough <= byMeter) {
            return Optional.empty();
        }
        return Optional.of(diagnosis(
                first.fault(),
                branches.stream()
                        .skip(1)
                        .filter(other -> other.score() > first.score() - TWINS - rough * ROUGH)
                        .map(Candidate::fault)
                        .toList(),
                onsetMicros));
    }

    private List<Candidate> best(Stream<Candidate> candidates) {
        Comparator<Candidate> bestFirst = Comparator.comparingDouble(candidate -> -candidate.score());
        return candidates
                .sorted(bestFirst)
                .limit(MOST_REFITTED)
                .map(this::refitted)
                .sorted(bestFirst)
                .toList();
    }

    private Candidate refitted(Candidate rough) {
        return misfitWithout == null
                ? rough
                : new Candidate(
                        rough.fault(),
                        (residuals.sumOfSquares - misfitWithout.applyAsDouble(rough.fault())) / (scale * scale),
                        rough.bonus());
    }

    private Optional<Candidate> candidate(Fault fault) {
        double[] signature = space.signature(fault);
        double information = estimator.along(fault, signature);
        long meters = metersOf(fault).count();
        if (information < 10 * ResidualSpace.CRITICAL * estimator.precision(fault)
                || (meters < 2 && !(isMetered(fault) && isInService(fault)))) {
            return Optional.empty();
        }
        double along = estimator.along(fault, means);
        double flowSigmas =
                !isInService(fault) ? 0 : isMetered(fault) ? readingSigmas(fault) : impliedSigmas(fault, information);
        return Optional.of(new Candidate(
                        fault,
                        along * along / information,
                        (meters < 2 ? coincidence(fault, along / information) : 0) - LEAD - flowSigmas * flowSigmas))
                .filter(candidate -> Math.abs(flowSigmas) < NO_FLOW);
    }

    /** Twice the log odds against an error of this size bringing a reading to 0 by chance. */
    private double coincidence(Fault fault, double error) {
        return 2 * Math.log(Math.max(1, Math.abs(error) / estimator.noiseMw(fault.meter())));
    }

    private double readingSigmas(Fault fault) {
        int meter = fault.meter();
        return residuals.readings[meter] / estimator.noiseMw(meter) / residuals.scales[meter];
    }

    /** The flow that the other meters would imply for a branch, were it set aside, in standard deviations. */
    private double impliedSigmas(Fault fault, double information) {
        double kept = 1 - space.flowsMovedBy(fault)[fault.meter()];
        double mw = kept * estimator.along(fault, residuals.weighed) / information;
        double scale = metersOf(fault)
                .mapToDouble(meter -> residuals.scales[meter])
                .max()
                .orElse(1);
        double noise =
                scale * Math.max(Math.abs(kept) / Math.sqrt(information), 1 / Math.sqrt(estimator.precision(fault)));
        return (flows[fault.meter()] + residuals.corrections[fault.meter()] + mw) / Math.hypot(noise, ROUGH * mw / 2);
    }

    private boolean isInService(Fault fault) {
        return estimator.model().isLive(fault.meter());
    }

    private boolean isMetered(Fault fault) {
        return estimator.has(fault.meter()) && !Double.isNaN(residuals.readings[fault.meter()]);
    }

    private IntStream metersOf(Fault fault) {
        return IntStream.range(0, Fault.TERMS).map(fault::meterOf).filter(meter -> space.redundancy(meter) > 0);
    }

    /** The sum of the sizes of the flows at a branch's two ends. */
    private double nearbyMw(Fault fault) {
        return IntStream.range(0, network.branches().size())
                .filter(branch -> network.faultOn(branch).touches(fault))
                .mapToDouble(branch -> Math.abs(flows[branch]))
                .sum();
    }

    private Diagnosis diagnosis(Fault fault, List<Fault> twins, long onsetMicros) {
        Network.Branch line = network.branches().get(fault.meter());
        List<String> channels = IntStream.concat(
                        Stream.concat(Stream.of(fault), twins.stream()).mapToInt(Fault::meter),
                        IntStream.of(fault.fromMeter(), fault.toMeter()).filter(estimator::has))
                .mapToObj(space.names().names()::get)
                .toList();
        String reads = isMetered(fault)
                ? channels.get(0) + " reads "
                        + Text.number(Math.rint(10 * residuals.readings[fault.meter()]) / 10 + 0.0) + " MW"
                : channels.get(0) + " has no reading";
        String state = isInService(fault) ? "open" : "closed, though the case has it out of service";
        String others = twins.isEmpty()
                ? ""
                : " (or it is the line of "
                        + Coverage.listed(channels.subList(1, 1 + twins.size()), twins.size())
                                .replace(" and ", " or ") + ")";
        String doubt = metersOf(fault).count() < 2 ? " or a meter stuck at zero" : "";
        return new Diagnosis(
                new Finding(
                        "topology",
                        onsetMicros,
                        channels,
                        "The line from bus " + line.from() + " to bus " + line.to() + " seems to be " + state + others
                                + ": "
                                + reads + ", and the other meters agree; confirm the switching, because a forged"
                                + " breaker state" + doubt + " looks the same."),
                List.of(fault));
    }
}
