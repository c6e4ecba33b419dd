package dev.tocsin.detectors.grid.ac;

import dev.tocsin.detectors.grid.residual.Fault;
import dev.tocsin.detectors.grid.residual.Network;
import dev.tocsin.detectors.grid.residual.Residuals;
import dev.tocsin.detectors.grid.residual.StateEstimator;
import dev.tocsin.detectors.state.PagedFloats;
import dev.tocsin.detectors.state.Pages;
import java.util.Arrays;

/**
 * The share by which each branch carries more than its impedance in the case says. It applies to the part of the flow
 * that the load does not explain, as when generators take turns or a line opens, and is learned by Fisher scoring with
 * a diagonal information matrix. Unlike a regression on components of the flows, it grows linearly with the grid.
 */
final class BranchGains {
    /** The standard deviation of a gain before any sample, and the most that is credible. */
    private static final double PRIOR = 0.02;

    private static final double LARGEST = 0.2;
    /** What stays unknown however long a gain is learned, because voltages move with the flows. */
    private static final double UNLEARNABLE = 0.01;

    private static final double STANDARD_ERRORS = 2;
    /** The branches of a loop all answer to the same residual, so each takes at most this share of it in a step. */
    private static final double LARGEST_STEP = 0.1;

    private static final int GAIN = LoadRegression.WIDTH;
    private static final int INFORMATION = GAIN + 1;
    private static final int WIDTH = INFORMATION + 1;

    private final Network network;
    private final int branches;
    private final LoadRegression regression;
    private final PagedFloats cells;

    BranchGains(Network network, LoadRegression regression, Pages pages) {
        this.network = network;
        this.regression = regression;
        branches = network.branches().size();
        cells = pages.floats(branches * WIDTH);
    }

    /** Sets the room's surprises, and what the gains make of them, from its flows. */
    void predict(AcModel.Room room) {
        Arrays.fill(room.byGains, 0);
        for (int branch = 0; branch < branches; branch++) {
            room.surprises[branch] = room.flows[branch] - regression.predict(cells, branch * WIDTH);
            network.faultOn(branch).addTo(room.byGains, cells.get(branch * WIDTH + GAIN) * room.surprises[branch]);
        }
    }

    /** How far a gain may be off. */
    double doubt(int branch) {
        double error = 1 / Math.sqrt(cells.get(branch * WIDTH + INFORMATION) + 1 / (PRIOR * PRIOR));
        return UNLEARNABLE + STANDARD_ERRORS * error;
    }

    double usualFlowMw(int branch) {
        return cells.get(branch * WIDTH);
    }

    /** Learns the flows' levels and parabolas. */
    void learnFlows(AcModel.Room room) {
        for (int branch = 0; branch < branches; branch++) {
            regression.learn(cells, branch * WIDTH, room.surprises[branch]);
        }
    }

    /** Learns the gains from residuals whose variance, over that of their weights, is given. */
    void learn(AcModel.Room room, StateEstimator estimator, Residuals residuals, double variance, double forgotten) {
        for (int branch = 0; branch < branches; branch++) {
            int at = branch * WIDTH;
            Fault fault = network.faultOn(branch);
            double surprise = room.surprises[branch];
            double score = surprise * estimator.along(fault, residuals.weighed) / variance;
            double information = cells.get(at + INFORMATION) * (1 - forgotten) + score * score;
            double damping = surprise * surprise * estimator.precision(fault) / variance / LARGEST_STEP;
            double gain = cells.get(at + GAIN) + score / (information + damping + 1 / (PRIOR * PRIOR));
            cells.set(at + INFORMATION, information);
            cells.set(at + GAIN, Math.max(-LARGEST, Math.min(LARGEST, gain)));
        }
    }
}
