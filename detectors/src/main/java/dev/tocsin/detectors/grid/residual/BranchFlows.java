package dev.tocsin.detectors.grid.residual;

import java.util.BitSet;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The flow on every branch, from the fitted values of one set of meters. A branch with no flow meter gets a made-up one
 * that reads 0 and has next to no weight: it takes the value that the others imply, and the least flow where they
 * imply none.
 */
final class BranchFlows {
    /** The noise of a made-up meter, where that of a real one is 1. */
    private static final double VAGUE = 1e4;

    private final BitSet set;
    private final int branches;
    private final boolean complete;
    private final Supplier<StateEstimator> completion;
    private volatile @Nullable StateEstimator completed;

    BranchFlows(MeterModel model, BitSet set) {
        this.set = set;
        branches = model.network().map(network -> network.branches().size()).orElse(0);
        BitSet all = (BitSet) set.clone();
        IntStream.range(0, branches).filter(model::isLive).forEach(all::set);
        complete = all.equals(set);
        completion = () -> new StateEstimator(model.withNoise(meter -> set.get(meter) ? 1 : VAGUE), all);
    }

    /** Sets each branch's part of Hx, from that of each meter in {@code fitted}, where the rest are 0. */
    void fill(double[] fitted, double[] flows, double[] scratch) {
        if (complete) {
            for (int branch = 0; branch < branches; branch++) {
                flows[branch] = set.get(branch) ? fitted[branch] : 0;
            }
            return;
        }
        StateEstimator estimator = completed;
        if (estimator == null) {
            estimator = completion.get();
            completed = estimator;
        }
        estimator.weigh(fitted, flows, scratch);
        for (int branch = 0; branch < branches; branch++) {
            flows[branch] = set.get(branch) ? fitted[branch] : -flows[branch] * VAGUE;
        }
    }
}
