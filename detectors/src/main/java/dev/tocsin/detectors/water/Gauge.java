package dev.tocsin.detectors.water;

import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Internal;

/**
 * A channel as its history showed it.
 *
 * @param low the lowest reading
 * @param high the highest reading
 * @param resolution the step between its readings, or 0 if they are exact
 * @param discrete whether it took at most two whole values, as a pump's status does; such readings are never rounded
 */
public record Gauge(String name, double mean, double low, double high, double resolution, boolean discrete) {
    public Gauge {
        if (!(low <= high && resolution >= 0)) {
            throw new InputException("low must not be above high, nor the resolution below zero");
        }
    }

    @Internal
    public boolean isConstant() {
        return low == high;
    }

    /** The nearest reading that the channel can give: a switch has two positions, and what stops at zero goes no lower. */
    @Internal
    public double nearestPossible(double value) {
        if (discrete) {
            return isOn(value) ? high : low;
        }
        return low == 0 ? Math.max(0, value) : value;
    }

    /** Whether a switch is in its upper position, or anything flows. */
    @Internal
    public boolean isOn(double reading) {
        return discrete ? reading > (low + high) / 2 : reading != 0;
    }
}
