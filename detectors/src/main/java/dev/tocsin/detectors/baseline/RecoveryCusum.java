package dev.tocsin.detectors.baseline;

import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.state.Fields;

/**
 * The evidence that a change has ended: a CUSUM run the other way, of "normal" against "still changed". Its user
 * supplies the likelihood ratio, and says how much is enough.
 */
@Internal
public final class RecoveryCusum {
    private double evidence;

    public void restart() {
        evidence = 0;
    }

    /** Adds a sample's log likelihood ratio and returns the sum, which is 0 while the change is clearly still on. */
    public double add(double logRatio) {
        evidence = Math.max(0, evidence + logRatio);
        return evidence;
    }

    public void transfer(Fields fields) {
        evidence = fields.of(evidence);
    }
}
