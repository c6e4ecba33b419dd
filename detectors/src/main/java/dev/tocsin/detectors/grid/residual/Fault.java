package dev.tocsin.detectors.grid.residual;

import dev.tocsin.detectors.Internal;

/**
 * A way for readings to leave the model, as the meters that each MW of it moves: one meter's error, or a flow on a
 * branch that its ends' angles do not explain. The second shows in the branch's flow meter and in both injections.
 *
 * @param meter the meter, or the branch's flow meter, whose number is also the branch's
 * @param fromMeter the injection at the branch's start; {@link #NONE} for a meter's error
 * @param toMeter the injection at its end
 */
@Internal
public record Fault(int meter, int fromMeter, int toMeter) {
    /** How many meters a fault can move. */
    public static final int TERMS = 3;

    public static final int NONE = -1;

    public static Fault ofMeter(int meter) {
        return new Fault(meter, NONE, NONE);
    }

    public boolean isBranch() {
        return fromMeter != NONE;
    }

    /** The meter of a term, or {@link #NONE}. */
    public int meterOf(int term) {
        return term == 0 ? meter : term == 1 ? fromMeter : toMeter;
    }

    /** Adds what this many MW of the fault do to each meter. */
    public void addTo(double[] meters, double mw) {
        meters[meter] += mw;
        if (isBranch()) {
            meters[fromMeter] += mw;
            meters[toMeter] -= mw;
        }
    }

    /** Whether two branches share a bus. */
    public boolean touches(Fault other) {
        return fromMeter == other.fromMeter
                || fromMeter == other.toMeter
                || toMeter == other.fromMeter
                || toMeter == other.toMeter;
    }

    public static int signOf(int term) {
        return term == 2 ? -1 : 1;
    }
}
