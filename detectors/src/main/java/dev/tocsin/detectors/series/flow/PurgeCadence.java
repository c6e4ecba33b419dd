package dev.tocsin.detectors.series.flow;

import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.state.Fields;
import java.util.Arrays;

/** The usual time between an exporter's purges: the median of the latest gaps, which a restart or a full cache does not move. */
final class PurgeCadence {
    /** A longer gap is idle time, and says nothing of the exporter. */
    static final long LONGEST_MICROS = 3600 * Micros.SECOND;

    private static final int GAPS = 9;

    private long[] gaps = {};
    private long medianMicros;

    void learn(long gapMicros) {
        if (gapMicros <= 0 || gapMicros > LONGEST_MICROS) {
            return;
        }
        if (gaps.length < GAPS) {
            gaps = Arrays.copyOf(gaps, gaps.length + 1);
        }
        System.arraycopy(gaps, 0, gaps, 1, gaps.length - 1);
        // Exporters count in whole seconds, and the rest is the delay of a record on its way.
        gaps[0] = gapMicros < Micros.SECOND ? gapMicros : Math.round(Micros.toSeconds(gapMicros)) * Micros.SECOND;
        findMedian();
    }

    /** Of two middle gaps the shorter counts, since a key that misses a purge makes a long one. */
    private void findMedian() {
        medianMicros = 0;
        for (long gap : gaps) {
            int shorter = 0;
            for (long other : gaps) {
                shorter += other < gap ? 1 : 0;
            }
            medianMicros = 2 * shorter < gaps.length ? Math.max(medianMicros, gap) : medianMicros;
        }
    }

    boolean isKnown() {
        return gaps.length > 0;
    }

    long micros() {
        return medianMicros;
    }

    void transfer(Fields fields) {
        gaps = Arrays.copyOf(gaps, fields.length(gaps.length));
        Arrays.setAll(gaps, i -> fields.of(gaps[i]));
        findMedian();
    }
}
