package dev.tocsin.detectors.snr;

/** The three ways in which the paper compares a short window with a long one. */
enum Metric {
    MIN("min", 0.7, "the usual SNR over the least recent one"),
    MAX_MIN("max-min", 8, "the recent range of SNR less its usual range"),
    AVG("avg", 0.8, "the share of its usual SNR that the link has lost");

    private final String id;
    private final double printedDrift;
    private final String meaning;

    Metric(String id, double printedDrift, String meaning) {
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
        return this == MAX_MIN ? 1 : 1 / Math.max(Windows.LEAST_DIVISOR_DB, levelDb);
    }
}
