package dev.tocsin.detectors.grid.ac;

import dev.tocsin.detectors.grid.residual.AcCase;
import dev.tocsin.detectors.grid.residual.Fault;
import dev.tocsin.detectors.grid.residual.Network;
import dev.tocsin.detectors.grid.residual.Residuals;
import dev.tocsin.detectors.grid.residual.StateEstimator;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The real power that enters each end of a branch, as a function of the angle δ across it, at fixed voltages:
 *
 * <pre>
 * P_from = g V_f²/τ² − (V_f V_t/τ)(g cos δ + b sin δ)
 * P_to   = g V_t²    − (V_f V_t/τ)(g cos δ − b sin δ)
 * </pre>
 *
 * What they add to the DC model is taken off the readings, and the DC estimator runs again on the rest, so its one
 * factorisation serves every iteration. MW readings say next to nothing of voltages, so these are the case's. Immutable.
 */
final class AcEquations {
    /** No branch holds together beyond this angle, and the series for sine and cosine are good to 1e-6 within it. */
    private static final double WIDEST_RADIANS = 1.2;
    /** A first guess at δ takes a branch as at least this share as stiff as the DC model does. */
    private static final double LEAST_SLOPE = 0.25;

    private static final double LARGEST_MW = 1e9;

    private final Network network;
    private final double[] mwPerRadian;
    private final double[] ownFrom;
    private final double[] ownTo;
    private final double[] byCosine;
    private final double[] bySine;
    /** A branch's loss for each MW² that it carries, were there no reactive power. */
    private final double[] lossPerSquare;

    AcEquations(Network network, AcCase ac) {
        this.network = network;
        mwPerRadian = network.branches().stream()
                .mapToDouble(Network.Branch::mwPerRadian)
                .toArray();
        ownFrom = new double[mwPerRadian.length];
        ownTo = new double[mwPerRadian.length];
        byCosine = new double[mwPerRadian.length];
        bySine = new double[mwPerRadian.length];
        lossPerSquare = new double[mwPerRadian.length];
        double[] voltages = voltages(network, ac);
        for (int branch = 0; branch < mwPerRadian.length; branch++) {
            if (mwPerRadian[branch] != 0) {
                AcCase.Impedance line = ac.branches().get(branch);
                double from = voltages[network.faultOn(branch).fromMeter() - mwPerRadian.length] / line.tap();
                double to = voltages[network.faultOn(branch).toMeter() - mwPerRadian.length];
                ownFrom[branch] = ac.baseMva() * line.conductance() * from * from;
                ownTo[branch] = ac.baseMva() * line.conductance() * to * to;
                byCosine[branch] = -ac.baseMva() * line.conductance() * from * to;
                bySine[branch] = -ac.baseMva() * line.susceptance() * from * to;
                lossPerSquare[branch] = line.resistance() / ac.baseMva();
            }
        }
    }

    /**
     * Those of the case's power flow, because a saved voltage may be flat, or at odds with the generators' setpoints. The
     * saved ones serve if it has no solution.
     */
    private static double[] voltages(Network network, AcCase ac) {
        double[] stated = ac.buses().stream().mapToDouble(AcCase.Node::voltage).toArray();
        double[] asStated = new double[stated.length];
        Arrays.fill(asStated, 1);
        AcPowerFlow flow = new AcPowerFlow(network, ac);
        return flow.solve(asStated, asStated)
                ? IntStream.range(0, stated.length).mapToDouble(flow::voltage).toArray()
                : stated;
    }

    /**
     * Takes residuals that were measured with no corrections, and sets the corrections for the AC equations. They are
     * then to be measured again. {@code flowsMw} is left with what enters each branch at its start.
     */
    void correct(StateEstimator estimator, Residuals residuals, double[] flowsMw) {
        estimator.flows(residuals, flowsMw);
        guess(flowsMw, residuals.corrections);
        estimator.fit(residuals);
        estimator.flows(residuals, flowsMw);
        evaluate(flowsMw, residuals.corrections);
    }

    /** First corrections. The meters show what enters a branch, so its own equation is a far better start than its DC angle. */
    void guess(double[] flowsMw, double[] corrections) {
        for (int branch = 0; branch < mwPerRadian.length; branch++) {
            if (mwPerRadian[branch] != 0) {
                flowsMw[branch] = (flowsMw[branch] - ownFrom[branch] - byCosine[branch])
                        / Math.max(LEAST_SLOPE, bySine[branch] / mwPerRadian[branch]);
            }
        }
        evaluate(flowsMw, corrections);
    }

    /** Sets the corrections at these DC flows, and turns the flows into what enters each branch. */
    private void evaluate(double[] flowsMw, double[] corrections) {
        Arrays.fill(corrections, 0, network.injectionMeter(network.buses().size()), 0);
        for (int branch = 0; branch < mwPerRadian.length; branch++) {
            flowsMw[branch] = Math.max(-LARGEST_MW, Math.min(LARGEST_MW, flowsMw[branch]));
            if (mwPerRadian[branch] != 0) {
                double angle =
                        Math.max(-WIDEST_RADIANS, Math.min(WIDEST_RADIANS, flowsMw[branch] / mwPerRadian[branch]));
                double square = angle * angle;
                double sin = angle * (1 - square / 6 * (1 - square / 20 * (1 - square / 42 * (1 - square / 72))));
                double cos = 1 - square / 2 * (1 - square / 12 * (1 - square / 30 * (1 - square / 56)));
                double beyond = bySine[branch] * sin - mwPerRadian[branch] * angle;
                double atStart = ownFrom[branch] + byCosine[branch] * cos + beyond;
                add(branch, atStart, ownTo[branch] + byCosine[branch] * cos - beyond, corrections);
                flowsMw[branch] += atStart;
            }
        }
    }

    /** Adds this share of the losses that these flows alone would cause, which no error in the voltages changes. */
    void addLosses(double[] flowsMw, double share, double[] corrections) {
        for (int branch = 0; branch < mwPerRadian.length; branch++) {
            double flow = Math.min(LARGEST_MW, Math.abs(flowsMw[branch]));
            double half = share * lossPerSquare[branch] * flow * flow / 2;
            add(branch, half, half, corrections);
        }
    }

    /** The size of a branch's loss at this flow. */
    double lossMw(int branch, double flowMw) {
        return Math.abs(lossPerSquare[branch]) * flowMw * flowMw
                + Math.abs(ownFrom[branch] + ownTo[branch] + 2 * byCosine[branch]);
    }

    /** The share of a change in this flow that fixed voltages get wrong: they sag with the angle, and move the loss. */
    double strain(int branch, double flowMw) {
        double angle = mwPerRadian[branch] == 0 ? 0 : Math.min(1, Math.abs(flowMw / mwPerRadian[branch]));
        return Math.min(1, angle * angle + Math.abs(lossPerSquare[branch] * flowMw));
    }

    private void add(int branch, double atStart, double atEnd, double[] corrections) {
        Fault meters = network.faultOn(branch);
        corrections[branch] += atStart;
        corrections[meters.fromMeter()] += atStart;
        corrections[meters.toMeter()] += atEnd;
    }
}
