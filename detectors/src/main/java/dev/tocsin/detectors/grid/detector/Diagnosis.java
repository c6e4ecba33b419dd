package dev.tocsin.detectors.grid.detector;

import dev.tocsin.detectors.Finding;
import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.grid.residual.Fault;
import java.util.List;

/**
 * What an alarm most likely is.
 *
 * @param faults the meters, strongest first, or the one branch, that explain it; empty if it is spread over the grid
 */
@Internal
public record Diagnosis(Finding finding, List<Fault> faults) {
    public Diagnosis {
        faults = List.copyOf(faults);
    }

    public boolean isSwitching() {
        return !faults.isEmpty() && faults.get(0).isBranch();
    }
}
