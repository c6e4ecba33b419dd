package dev.tocsin.detectors.series.flow;

import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.state.Fields;

/**
 * How long a series' intervals stay open: the configured grace, or longer where the exporter holds flows for longer, as
 * it does with an active timeout of several minutes. It grows only once the packets at stake matter, so that one
 * long-lived trickle delays nothing, and it shrinks again when such flows have stopped.
 */
final class LearnedGrace {
    /** Covers an active timeout of 30 minutes, the longest that routers have by default. */
    static final long LONGEST_MICROS = 35 * 60 * Micros.SECOND;

    private static final long REVIEW_MICROS = 2 * LONGEST_MICROS;
    private static final double SHARE_THAT_MATTERS = 0.01;

    /** The same timeout gives flows of slightly different ages. */
    private static final double MARGIN = 1.25;

    private final long leastMicros;
    private final long mostMicros;
    private long micros;

    /** Since the last review: all packets, those that were older than the grace, and the grace that would have covered them. */
    private double packets;

    private double overdue;
    private long neededMicros;
    private long reviewedMicros;

    LearnedGrace(long leastMicros, long mostMicros) {
        this.leastMicros = leastMicros;
        this.mostMicros = Math.max(leastMicros, Math.min(mostMicros, LONGEST_MICROS));
        this.micros = leastMicros;
    }

    /** Takes a flow that started {@code ageMicros} before the series' clock. */
    void learn(long clockMicros, double ageMicros, double spanMicros, double count) {
        if (clockMicros - reviewedMicros > REVIEW_MICROS) {
            micros = Math.max(leastMicros, Math.min(micros, neededMicros));
            reviewedMicros = clockMicros;
            neededMicros = 0;
            packets = 0;
            overdue = 0;
        }
        packets += count;
        // A timeout that only just fits the grace will not always fit it.
        double reach = Math.max(ageMicros, MARGIN * spanMicros);
        if (reach > leastMicros && ageMicros <= mostMicros) {
            neededMicros = Math.max(neededMicros, Math.min(mostMicros, (long) (MARGIN * ageMicros)));
            double beyond = reach - (double) micros;
            overdue += beyond <= 0 ? 0 : beyond >= spanMicros ? count : count * (beyond / spanMicros);
            if (overdue > SHARE_THAT_MATTERS * packets) {
                micros = Math.max(micros, neededMicros);
                overdue = 0;
            }
        }
    }

    long micros() {
        return micros;
    }

    /** Only what was learned is stored, so a new {@code grace} holds at once. */
    void transfer(Fields fields) {
        long learned = fields.of(micros > leastMicros ? micros : 0);
        micros = Math.max(leastMicros, Math.min(mostMicros, learned));
        packets = fields.of(packets);
        overdue = fields.of(overdue);
        neededMicros = fields.of(neededMicros);
        reviewedMicros = fields.of(reviewedMicros);
    }
}
