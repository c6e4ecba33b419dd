package dev.tocsin.detectors.series.flow;

import dev.tocsin.detectors.state.Fields;
import java.util.Arrays;

/** The sampling rate that each of a series' exporters last gave, for the records in which it gives none. */
final class SamplingRates {
    private static final int MOST_EXPORTERS = 16;

    /** Most series have one exporter, so these grow as needed. A rate is 0 until its exporter has given one. */
    private int[] exporters = {};

    private double[] rates = {};

    /** The rate of a record that gives this one; 0 if its exporter has never given any. */
    double of(int exporter, double given) {
        int at = 0;
        while (at < exporters.length && exporters[at] != exporter) {
            at++;
        }
        if (at == MOST_EXPORTERS) {
            at = Math.floorMod(exporter, MOST_EXPORTERS);
            rates[at] = 0;
        } else if (at == exporters.length) {
            resize(at + 1);
        }
        exporters[at] = exporter;
        rates[at] = given > 0 ? given : rates[at];
        return rates[at];
    }

    boolean isOnly(int exporter) {
        return exporters.length == 1 && exporters[0] == exporter;
    }

    private void resize(int length) {
        exporters = Arrays.copyOf(exporters, length);
        rates = Arrays.copyOf(rates, length);
    }

    void transfer(Fields fields) {
        resize(fields.length(rates.length));
        for (int i = 0; i < rates.length; i++) {
            exporters[i] = fields.of(exporters[i]);
            rates[i] = fields.of(rates[i]);
        }
    }
}
