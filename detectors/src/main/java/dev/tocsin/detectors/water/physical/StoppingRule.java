package dev.tocsin.detectors.water.physical;

import dev.tocsin.detectors.Internal;
import java.math.BigDecimal;
import java.math.MathContext;

/** The three tests of Do, Fillatre and Nikiforov, as ways to set the limits of a bank of filters from one level. */
@Internal
public enum StoppingRule {
    /** Equation (32): only the filter that an attack fills. Every attack has the same share of the false alarms. */
    FMA("fma", "Finite moving average: the fewest missed attacks of a known shape. Needs a state-space model."),
    /** Equation (20) with one threshold. */
    WL_CUSUM("wl-cusum", "Window-limited CUSUM, with one threshold. Needs a state-space model."),
    /** Equation (20) with a threshold for each age. By default each is as likely as any other to be crossed falsely. */
    VTWL_CUSUM(
            "vtwl-cusum",
            "Window-limited CUSUM with a threshold for each age of the attack. Needs a state-space model.");

    public final String id;
    public final String summary;

    StoppingRule(String id, String summary) {
        this.id = id;
        this.summary = summary;
    }

    boolean uses(MatchedFilter filter) {
        return this != FMA || filter.isWhole();
    }

    /** What this rule subtracts from a filter's value to get the statistic that the paper compares with a threshold. */
    double offset(MatchedFilter filter) {
        return this == FMA ? 0 : filter.sigma * filter.sigma / 2;
    }

    /** A threshold on the paper's scale, in standard deviations of a filter. */
    double limitOfThreshold(MatchedFilter filter, double threshold) {
        return (threshold + offset(filter)) / filter.sigma;
    }

    /** A filter's limit at a level: the threshold itself for the WL CUSUM, and standard deviations otherwise. */
    double limitOfLevel(MatchedFilter filter, double level) {
        return this == WL_CUSUM ? limitOfThreshold(filter, level) : level;
    }

    /** Drops the last digits, so that a threshold that the user gave comes back as it was typed. */
    double thresholdOfLimit(MatchedFilter filter, double limit) {
        double threshold = limit * filter.sigma - offset(filter);
        return Double.isFinite(threshold) ? new BigDecimal(threshold, new MathContext(12)).doubleValue() : threshold;
    }
}
