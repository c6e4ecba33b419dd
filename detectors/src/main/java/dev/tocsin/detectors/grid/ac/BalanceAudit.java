package dev.tocsin.detectors.grid.ac;

import dev.tocsin.detectors.grid.residual.ActiveMeterSet;
import dev.tocsin.detectors.grid.residual.Fault;
import dev.tocsin.detectors.grid.residual.StateEstimator;
import java.util.Arrays;

/**
 * Keeps the learned levels to what a model's error can be. No wrong impedance unbalances a bus: its injection is the sum
 * of its flows and their losses. So where the levels unbalance a fully metered bus by more than its losses and its
 * meters' accuracy, they have followed a meter's error, from the first sample or up a slow ramp. That error is taken
 * back out of the meter's level, and the tests then see it.
 */
final class BalanceAudit {
    /** The share of each flow by which a healthy meter may be off. */
    private static final double ACCURACY = 0.01;

    private static final double STANDARD_ERRORS = 5;
    /** The variance of an offset that was accepted, over that of its meter. */
    private static final double ACCEPTED_VARIANCE = 0.15;

    private BalanceAudit() {}

    /** The variances are those of a level and of a reading, over that of a meter's weight. */
    static void run(
            ModelError error,
            AcModel model,
            StateEstimator estimator,
            ActiveMeterSet meters,
            double ofLevel,
            double ofReading) {
        // By the number of each bus's injection meter. The room's other arrays are done with for this sample.
        AcModel.Room room = model.room();
        int branches = room.surprises.length;
        double[] imbalance = room.byGains;
        double[] allowed = room.allowed;
        double[] variance = room.perBus;
        Arrays.fill(imbalance, 0);
        Arrays.fill(allowed, 0);
        Arrays.fill(variance, 0);
        for (int meter = 0; meter < imbalance.length; meter++) {
            boolean flow = meter < branches;
            Fault fault = flow ? model.network.faultOn(meter) : null;
            double mw = flow ? error.recentFlowMw(meter) : 0;
            double noise = estimator.noiseMw(meter);
            double own =
                    noise * noise * (ofLevel + (meters.acceptedMw(meter) == 0 ? 0 : ACCEPTED_VARIANCE * ofReading));
            double margin = estimator.has(meter)
                    ? Math.abs(model.statedOffsetMw(meter)) + ACCURACY * mw
                    : flow && mw == 0 ? 0 : Double.POSITIVE_INFINITY;
            for (int end = 1; end < (fault == null ? 2 : Fault.TERMS); end++) {
                int bus = fault == null ? meter : fault.meterOf(end);
                imbalance[bus] += error.levelMw(meter) * (fault == null ? 1 : -Fault.signOf(end));
                allowed[bus] += margin + (flow && end == 2 ? model.equations().lossMw(meter, mw) : 0);
                variance[bus - branches] += own;
            }
        }
        int worst = branches;
        for (int bus = branches; bus < imbalance.length; bus++) {
            allowed[bus] += STANDARD_ERRORS * Math.sqrt(variance[bus - branches]) + 1e-9;
            worst = Math.abs(imbalance[bus]) / allowed[bus] > Math.abs(imbalance[worst]) / allowed[worst] ? bus : worst;
        }
        if (Math.abs(imbalance[worst]) > allowed[worst]) {
            blame(error, model, worst, imbalance, allowed);
        }
    }

    /** A flow meter unbalances both of its ends, in opposite directions; an injection meter only its own bus. */
    private static void blame(ModelError error, AcModel model, int bus, double[] imbalance, double[] allowed) {
        int meter = bus;
        double mw = imbalance[bus];
        double best = 0;
        for (int branch = 0; branch < model.network.branches().size(); branch++) {
            Fault fault = model.network.faultOn(branch);
            int other = fault.fromMeter() == bus ? fault.toMeter() : fault.toMeter() == bus ? fault.fromMeter() : bus;
            double left = imbalance[other] + imbalance[bus];
            double explained = (imbalance[other] * imbalance[other] - left * left) / (allowed[other] * allowed[other]);
            if (other != bus && explained > best) {
                best = explained;
                meter = branch;
                mw = fault.toMeter() == bus ? imbalance[bus] : -imbalance[bus];
            }
        }
        error.moveLevel(meter, -mw);
    }
}
