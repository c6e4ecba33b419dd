package dev.tocsin.detectors.series.flow;

import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.state.Fields;
import java.time.Duration;
import java.util.Arrays;
import java.util.function.Consumer;

/**
 * The bins of flows that have times of their own. A flow's packets are spread evenly over its span. An interval is final
 * once a flow has ended a {@link LearnedGrace} after it; the share of a flow that falls in final intervals is left out,
 * since moving it would make a spike. Intervals are aligned to the epoch, and each rate is stamped with its end.
 */
final class IntervalBins implements PacketBins {
    /** The most intervals that may be open. */
    static final int MOST_INTERVALS = 4096;

    /** A longer gap is an exporter whose clock had not been set, and the series begins again. */
    private static final long LONGEST_IDLE_MICROS = Micros.of(Duration.ofDays(365));

    private static final long NONE = Long.MIN_VALUE;

    private final long graceMicros;
    private final long intervalMicros;
    private final LearnedGrace grace;
    private final Sample rate = new Sample();

    /** The packets of the {@link #count} intervals from {@link #first} on, and their sampling rates; zeros beyond. */
    private double[] packets = {};

    private double[] samplings = {};
    private int count;
    private long first;
    private boolean begun;
    private long newestMicros = NONE;

    /** Of the latest final interval; NaN before the series' first packet, since zeros before that are not part of it. */
    private double lastPackets = Double.NaN;

    private double lastSampling = 1;

    /** The intervals that have been passed on since the last one that was open. */
    private int zeros;

    /** No interval starts before {@code finalMicros}, unless that is {@code Long.MIN_VALUE}. */
    IntervalBins(long graceMicros, long intervalMicros, long finalMicros) {
        this.graceMicros = graceMicros;
        this.intervalMicros = intervalMicros;
        this.grace =
                new LearnedGrace(graceMicros, MOST_INTERVALS * Math.min(intervalMicros, LearnedGrace.LONGEST_MICROS));
        this.first = finalMicros == NONE ? NONE : Math.floorDiv(finalMicros, intervalMicros) + 1;
    }

    @Override
    public long finalMicros() {
        return first == NONE ? NONE : first * intervalMicros;
    }

    @Override
    public boolean isLate(Counted flow) {
        return lastOf(flow) < first;
    }

    private long lastOf(Counted flow) {
        return Math.floorDiv(flow.spanMicros > 0 ? flow.endMicros - 1 : flow.endMicros, intervalMicros);
    }

    /** Learns from a record, and makes final what it leaves behind. */
    private void advance(Counted flow, long clockMicros, Consumer<Sample> rates) {
        long end = flow.endMicros;
        if (newestMicros != NONE && end - newestMicros > LONGEST_IDLE_MICROS) {
            while (count > 0) {
                emitFirst(rates);
            }
            lastPackets = Double.NaN;
            begun = false;
        }
        newestMicros = Math.max(newestMicros, end);
        grace.learn(newestMicros, (double) (newestMicros - end) + flow.spanMicros, flow.spanMicros, flow.packets);
        if (begun) {
            release(clockMicros, rates);
        }
        if (!begun || (count == 0 && zeros >= MOST_ZEROS)) {
            // The further back from a series' start, the more flows were exported before anyone was listening.
            long from = end - (begun ? grace.micros() : graceMicros);
            first = Math.max(first, Math.min(lastOf(flow), Math.floorDiv(from, intervalMicros)));
            begun = true;
        }
    }

    @Override
    public boolean releaseOne(long clockMicros, Consumer<Sample> rates) {
        // With no grace, the interval that a flow has just filled is still to take it.
        long next = Math.floorDiv(clockMicros - Math.max(1, grace.micros()), intervalMicros);
        if (!begun || next <= first || (count == 0 && zeros >= MOST_ZEROS)) {
            return false;
        }
        emitFirst(rates);
        return true;
    }

    private void emitFirst(Consumer<Sample> rates) {
        double total = count > 0 ? packets[0] : 0;
        lastSampling = total > 0 ? samplings[0] : lastSampling;
        zeros = count > 0 ? 0 : zeros + 1;
        if (count > 0) {
            count--;
            System.arraycopy(packets, 1, packets, 0, count);
            System.arraycopy(samplings, 1, samplings, 0, count);
            packets[count] = 0;
            samplings[count] = 0;
        }
        long interval = first++;
        if (total > 0 || !Double.isNaN(lastPackets)) {
            lastPackets = total;
            rates.accept(asRate(rate, interval, total, lastSampling));
        }
    }

    private Sample asRate(Sample sample, long interval, double total, double sampling) {
        double seconds = Micros.toSeconds(intervalMicros);
        return sample.set((interval + 1) * intervalMicros, PacketBins.finite(total / seconds))
                .inStepsOf(PacketBins.finite(sampling / seconds));
    }

    @Override
    public double add(Counted flow, long clockMicros, Consumer<Sample> rates, Sample atLeast) {
        advance(flow, clockMicros, rates);
        long end = flow.endMicros;
        double span = flow.spanMicros;
        long last = lastOf(flow);
        open((int) (last - first + 1));
        int busiest = (int) (last - first);
        double reached = 0;
        for (long interval = last; interval >= first && (interval == last || reached < span); interval--) {
            double from = reached;
            reached = Math.min(span, (double) (end - interval * intervalMicros));
            int at = (int) (interval - first);
            double share = flow.packets * (span > 0 ? (reached - from) / span : 1);
            samplings[at] = PacketBins.meanSampling(samplings[at], packets[at], flow.sampling, share);
            packets[at] = PacketBins.finite(packets[at] + share);
            // Of equal intervals the earliest counts. Shares of equal flows differ in the last bits.
            busiest = packets[at] >= packets[busiest] * (1 - 1e-9) ? at : busiest;
        }
        asRate(atLeast, first + busiest, packets[busiest], samplings[busiest]);
        return reached < span ? flow.packets * (1 - reached / span) : 0;
    }

    private void open(int intervals) {
        count = Math.max(count, intervals);
        if (count > packets.length) {
            packets = Arrays.copyOf(packets, count + 2);
            samplings = Arrays.copyOf(samplings, count + 2);
        }
    }

    /**
     * An open interval may still lack flows that have not been exported, so it can prove a rise but not a drop. This
     * lets go only up to the last interval that is at least as busy as the latest final one, or with none, as the first.
     */
    @Override
    public void flush(Consumer<Sample> rates) {
        if (newestMicros != NONE) {
            // A series that waits for its sampling rate has held back intervals that are final.
            release(newestMicros, rates);
        }
        while (isHolding()) {
            for (int left = provable(); left > 0; left--) {
                emitFirst(rates);
            }
        }
    }

    @Override
    public boolean isHolding() {
        return provable() > 0;
    }

    @Override
    public double openPackets() {
        return Arrays.stream(packets).sum();
    }

    private int provable() {
        double reference = lastPackets;
        for (int i = 0; i < count && Double.isNaN(reference); i++) {
            reference = packets[i] > 0 ? packets[i] : reference;
        }
        int provable = count;
        while (provable > 0 && packets[provable - 1] < reference * (1 - 1e-9)) {
            provable--;
        }
        return provable;
    }

    @Override
    public long holdMicros() {
        return grace.micros() + intervalMicros;
    }

    @Override
    public void scale(double sampling) {
        for (int i = 0; i < count; i++) {
            packets[i] = PacketBins.finite(packets[i] * sampling);
            samplings[i] = sampling;
        }
    }

    /** Version 1 has the first part alone. */
    @Override
    public void transfer(Fields fields) {
        first = fields.of(first);
        lastPackets = fields.of(lastPackets);
        open(fields.length(count));
        for (int i = 0; i < count; i++) {
            packets[i] = fields.of(packets[i]);
        }
        if (fields.version() == 1) {
            Arrays.setAll(samplings, i -> packets[i] > 0 ? 1 : 0);
            begun = first != NONE;
            return;
        }
        for (int i = 0; i < count; i++) {
            samplings[i] = packets[i] > 0 ? fields.of(samplings[i]) : 0;
        }
        begun = fields.of(begun);
        newestMicros = fields.of(newestMicros);
        lastSampling = fields.of(lastSampling);
        zeros = fields.of(zeros);
        grace.transfer(fields);
    }
}
