package dev.tocsin.detectors.series.flow;

import dev.tocsin.detectors.state.Fields;

/**
 * Mends the spans of stitched flows. pmacct keeps an aggregate's first time for as long as the aggregate lives, though
 * each record counts only the packets since the last purge. A few busy aggregates are followed by their first times, and
 * the ends of the busiest show the cadence for all the others.
 */
final class StitchedSpans {
    private static final int FOLLOWED = 8;

    private final PurgeCadence cadence = new PurgeCadence();

    /** The latest record of each aggregate that is followed. A free place has no packets. */
    private final long[] starts = new long[FOLLOWED];

    private final long[] ends = new long[FOLLOWED];
    private final double[] packets = new double[FOLLOWED];

    /** The part of a record's span in which its packets came. */
    double mend(long end, double spanMicros, double count) {
        long start = end - Math.round(spanMicros);
        long patience = cadence.isKnown() ? 2 * cadence.micros() : PurgeCadence.LONGEST_MICROS;
        int same = -1;
        int lightest = 0;
        double most = 0;
        for (int i = 0; i < FOLLOWED; i++) {
            if (packets[i] > 0 && starts[i] == start && ends[i] < end) {
                same = i;
            } else if (end - ends[i] > patience) {
                packets[i] = 0;
            }
            lightest = packets[i] < packets[lightest] ? i : lightest;
            most = Math.max(most, packets[i]);
        }
        long gap = same < 0 ? Long.MAX_VALUE : end - ends[same];
        if (same >= 0 && 2 * packets[same] >= most) {
            cadence.learn(gap);
        }
        if (same >= 0 || count > packets[lightest]) {
            int at = same >= 0 ? same : lightest;
            starts[at] = start;
            ends[at] = end;
            packets[at] = count;
        }
        return Math.min(spanMicros, (double) (same < 0 && cadence.isKnown() ? cadence.micros() : gap));
    }

    void transfer(Fields fields) {
        cadence.transfer(fields);
        fields.each(packets);
        for (int i = 0; i < FOLLOWED; i++) {
            if (packets[i] > 0) {
                starts[i] = fields.of(starts[i]);
                ends[i] = fields.of(ends[i]);
            }
        }
    }
}
