package dev.tocsin.detectors.grid.residual;

import dev.tocsin.detectors.Internal;
import java.util.List;

/** What a case says of a {@link Network} beyond the DC model, for its buses and branches in the same order. */
@Internal
public record AcCase(double baseMva, List<Node> buses, List<Impedance> branches) {
    /**
     * A bus.
     *
     * @param setpoint the voltage at which a generator holds it; 0 if none does
     * @param voltage as the case was saved, in per unit
     * @param shuntMw what its shunt draws at 1 per unit, which {@link Network.Bus#loadMw} includes
     */
    public record Node(
            double setpoint,
            double voltage,
            double angleRadians,
            double generationMvar,
            double loadMvar,
            double shuntMw,
            double shuntMvar) {
        public boolean regulated() {
            return setpoint > 0;
        }
    }

    /** A branch's π model, in per unit, behind a transformer of this ratio at its start. */
    public record Impedance(double resistance, double reactance, double charging, double tap) {
        public double conductance() {
            return resistance / (resistance * resistance + reactance * reactance);
        }

        public double susceptance() {
            return -reactance / (resistance * resistance + reactance * reactance);
        }
    }

    public AcCase {
        buses = List.copyOf(buses);
        branches = List.copyOf(branches);
    }
}
