package dev.tocsin.detectors.snr.window;

import dev.tocsin.detectors.Internal;

/** The three ways in which the paper compares a short window with a long one. */
@Internal
public enum WindowMetric {
    MIN("min", 0.7, "the usual SNR over the least recent one"),
    MAX_MIN("max-min", 8, "the recent range of SNR less its usual range"),
    AVG("avg", 0.8, "the share of its usual SNR that the link has lost");

    private final String id;
    private final double printedDrift;
    private final String meaning;

    WindowMetric(String id, double printedDrift, String meaning) {
        this.id = id;
        this.printedDrift = printedDrift;
        this.meaning = meaning;
    }

    String id() {
        return id;
    }

    /** The paper's a. */
    double printedDrift() {
        return printedDrift;
    }

    String meaning() {
        return meaning;
    }

    /** About how far the metric moves when the SNR of a link at this level moves by 1 dB. */
    double perDb(double levelDb) {
        return this == MAX_MIN ? 1 : 1 / Math.max(ShortLongWindows.LEAST_DIVISOR_DB, levelDb);
    }
}
