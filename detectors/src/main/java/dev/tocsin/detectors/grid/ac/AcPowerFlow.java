package dev.tocsin.detectors.grid.ac;

import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.grid.residual.AcCase;
import dev.tocsin.detectors.grid.residual.MinimumDegree;
import dev.tocsin.detectors.grid.residual.Network;
import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.data.DMatrixSparseCSC;
import org.ejml.data.DMatrixSparseTriplet;
import org.ejml.interfaces.linsol.LinearSolverSparse;
import org.ejml.ops.DConvertMatrixStruct;
import org.ejml.sparse.FillReducing;
import org.ejml.sparse.csc.CommonOps_DSCC;
import org.ejml.sparse.csc.factory.LinearSolverFactory_DSCC;
import org.jspecify.annotations.Nullable;

/**
 * Newton's power flow in polar form, for one thread. Generators hold their voltage whatever reactive power that takes,
 * and each island's reference bus takes up its balance. Each solution starts from the last, and keeps its Jacobian for
 * as long as that converges quickly.
 */
@Internal
public final class AcPowerFlow {
    private static final double TOLERANCE_PER_UNIT = 1e-7;
    private static final int MOST_STEPS = 30;
    /** The Jacobian is kept while each step leaves less than this share of the mismatch. */
    private static final double QUICK = 0.2;

    private final Network network;
    private final AcCase ac;
    private final double[] voltages;
    private final double[] angles;
    /** Each bus's place in the order of elimination. Its angle and voltage are the unknowns 2p and 2p + 1. */
    private final int[] place;

    private final DMatrixRMaj mismatch;
    private final DMatrixRMaj step;
    private final double[] readings;
    private final LinearSolverSparse<DMatrixSparseCSC, DMatrixRMaj> solver =
            LinearSolverFactory_DSCC.lu(FillReducing.NONE);
    private boolean factorised;

    /** Starts from the voltages of {@code ac}, which need not be the network's own. */
    public AcPowerFlow(Network network, AcCase ac) {
        this.network = network;
        this.ac = ac;
        voltages = ac.buses().stream()
                .mapToDouble(bus -> bus.regulated() ? bus.setpoint() : bus.voltage())
                .toArray();
        angles = ac.buses().stream().mapToDouble(AcCase.Node::angleRadians).toArray();
        int branches = network.branches().size();
        DMatrixSparseTriplet joined = new DMatrixSparseTriplet(voltages.length, voltages.length, branches);
        for (int branch = 0; branch < branches; branch++) {
            joined.addItem(
                    network.faultOn(branch).fromMeter() - branches,
                    network.faultOn(branch).toMeter() - branches,
                    1);
        }
        place = MinimumDegree.places(DConvertMatrixStruct.convert(joined, new DMatrixSparseCSC(1, 1)));
        mismatch = new DMatrixRMaj(2 * voltages.length, 1);
        step = new DMatrixRMaj(2 * voltages.length, 1);
        readings = new double[branches + voltages.length];
    }

    /**
     * Solves for each bus's load and generation at these multiples of the case's.
     *
     * @return false if it did not converge, after which this object is of no more use
     */
    public boolean solve(double[] loads, double[] outputs) {
        double before = Double.POSITIVE_INFINITY;
        for (int steps = 0; steps < MOST_STEPS; steps++) {
            double worst = balance(loads, outputs, null);
            if (worst < TOLERANCE_PER_UNIT || !Double.isFinite(worst)) {
                return worst < TOLERANCE_PER_UNIT;
            }
            if (!factorised || worst > QUICK * before) {
                DMatrixSparseTriplet entries =
                        new DMatrixSparseTriplet(step.numRows, step.numRows, 16 * readings.length);
                balance(loads, outputs, entries);
                DMatrixSparseCSC jacobian = DConvertMatrixStruct.convert(entries, new DMatrixSparseCSC(1, 1));
                CommonOps_DSCC.duplicatesAdd(jacobian, null);
                factorised = solver.setA(jacobian);
                if (!factorised) {
                    return false;
                }
            }
            before = worst;
            solver.solve(mismatch, step);
            for (int bus = 0; bus < voltages.length; bus++) {
                angles[bus] -= step.get(2 * place[bus]);
                voltages[bus] *= 1 - step.get(2 * place[bus] + 1);
            }
        }
        return false;
    }

    /** What a meter reads in the latest solution, in MW. */
    public double reading(int meter) {
        return readings[meter];
    }

    double voltage(int bus) {
        return voltages[bus];
    }

    /** Sets the readings and each equation's mismatch, and returns the largest. Voltages vary by shares of themselves. */
    private double balance(double[] loads, double[] outputs, @Nullable DMatrixSparseTriplet jacobian) {
        Arrays.fill(readings, 0);
        double base = ac.baseMva();
        for (int bus = 0; bus < voltages.length; bus++) {
            AcCase.Node node = ac.buses().get(bus);
            Network.Bus real = network.buses().get(bus);
            double square = voltages[bus] * voltages[bus];
            double drawnMw = (real.loadMw() - node.shuntMw()) * loads[bus] + node.shuntMw() * square;
            double drawnMvar = node.loadMvar() * loads[bus] - node.shuntMvar() * square;
            mismatch.set(2 * place[bus], (drawnMw - real.generationMw() * outputs[bus]) / base);
            mismatch.set(2 * place[bus] + 1, (drawnMvar - node.generationMvar() * outputs[bus]) / base);
            derive(jacobian, bus, bus, 1, 2 * node.shuntMw() * square / base, -2 * node.shuntMvar() * square / base);
        }
        for (int branch = 0; branch < network.branches().size(); branch++) {
            if (network.branches().get(branch).mwPerRadian() != 0) {
                readings[branch] = send(branch, true, jacobian);
                send(branch, false, jacobian);
            }
        }
        double worst = 0;
        for (int bus = 0; bus < voltages.length; bus++) {
            for (int part = 0; part < 2; part++) {
                int at = 2 * place[bus] + part;
                if (isHeld(bus, part)) {
                    mismatch.set(at, 0);
                    if (jacobian != null) {
                        jacobian.addItem(at, at, 1);
                    }
                }
                worst = Math.max(worst, Math.abs(mismatch.get(at)));
            }
        }
        return worst;
    }

    /** Adds what one end sends into a branch to its bus's balance, and returns the MW. */
    private double send(int branch, boolean start, @Nullable DMatrixSparseTriplet jacobian) {
        int from = network.faultOn(branch).fromMeter() - network.injectionMeter(0);
        int to = network.faultOn(branch).toMeter() - network.injectionMeter(0);
        int near = start ? from : to;
        int far = start ? to : from;
        AcCase.Impedance line = ac.branches().get(branch);
        double angle =
                (angles[from] - angles[to] - network.branches().get(branch).shiftRadians()) * (start ? 1 : -1);
        double own = voltages[near] * voltages[near] / (start ? line.tap() * line.tap() : 1);
        double mutual = voltages[near] * voltages[far] / line.tap();
        double cos = StrictMath.cos(angle);
        double sin = StrictMath.sin(angle);
        double ownP = own * line.conductance();
        double ownQ = -own * (line.susceptance() + line.charging() / 2);
        double mutualP = -mutual * (line.conductance() * cos + line.susceptance() * sin);
        double mutualQ = -mutual * (line.conductance() * sin - line.susceptance() * cos);
        mismatch.data[2 * place[near]] += ownP + mutualP;
        mismatch.data[2 * place[near] + 1] += ownQ + mutualQ;
        derive(jacobian, near, near, 0, -mutualQ, mutualP);
        derive(jacobian, near, far, 0, mutualQ, -mutualP);
        derive(jacobian, near, near, 1, 2 * ownP + mutualP, 2 * ownQ + mutualQ);
        derive(jacobian, near, far, 1, mutualP, mutualQ);
        double mw = (ownP + mutualP) * ac.baseMva();
        readings[network.injectionMeter(near)] += mw;
        return mw;
    }

    /** Adds the derivatives of a bus's real and reactive balance by another's angle (part 0) or voltage (part 1). */
    private void derive(
            @Nullable DMatrixSparseTriplet jacobian, int bus, int by, int part, double real, double reactive) {
        for (int row = 0; jacobian != null && row < 2; row++) {
            if (!isHeld(bus, row) && !isHeld(by, part)) {
                jacobian.addItem(2 * place[bus] + row, 2 * place[by] + part, row == 0 ? real : reactive);
            }
        }
    }

    private boolean isHeld(int bus, int part) {
        return network.isReference(bus) || (part == 1 && ac.buses().get(bus).regulated());
    }
}
