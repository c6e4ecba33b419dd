package dev.tocsin.detectors.series.flow;

import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Sample;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.apache.commons.math3.distribution.PoissonDistribution;
import org.apache.commons.math3.random.Well19937c;

/** A made-up exporter of one address's traffic, whose true rate is known. Times are in seconds. */
record Exporter(Sort sort, int period, int sampling, double rate, long seed) {
    /** A Monday at midnight. */
    static final long START = 1_704_067_200;

    enum Sort {
        /** One record for each sampled packet. */
        SFLOW,
        /** Long flows, each exported at its own phase of the active timeout, among short ones. */
        NETFLOW,
        /** pmacct with no times, which takes a while to write each purge. */
        PURGES,
        /** pmacct with bins of five minutes. */
        BINS,
        /** pmacct with stitching, whose first times go stale. */
        STITCHED
    }

    /** Its rate gives at least 100 samples in an interval, except for sFlow, where each is a record. */
    static Exporter draw(long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        Sort sort = Sort.values()[random.nextInt(Sort.values().length)];
        int[] periods = switch (sort) {
            case SFLOW -> new int[] {1};
            case NETFLOW -> new int[] {15, 60, 120, 300, 600, 1800};
            case PURGES, BINS, STITCHED -> new int[] {10, 30, 60, 300};
        };
        int sampling = new int[] {1, 100, 512}[random.nextInt(3)];
        double samples = sort == Sort.SFLOW ? random.nextDouble(1, 3) : random.nextDouble(10, 100);
        return new Exporter(sort, periods[random.nextInt(periods.length)], sampling, samples * sampling, seed);
    }

    /** The seconds between its rates. */
    int step() {
        return sort == Sort.PURGES || sort == Sort.BINS ? period : 10;
    }

    /** The records of so many seconds in the order of their export. From {@code from} to {@code to} the rate is tenfold. */
    List<Sample> records(int seconds, int from, int to) {
        Well19937c random = new Well19937c(seed);
        List<Map.Entry<Double, Sample>> sent = new ArrayList<>();
        int flows = sort == Sort.SFLOW ? 1 : 1 + random.nextInt(6);
        // The collector restarts, and for three minutes has not heard the sampling rate.
        double restart = seconds * (0.3 + 0.2 * random.nextDouble());
        for (int flow = 0; flow < flows; flow++) {
            boolean isShort = sort == Sort.NETFLOW && flow % 3 == 2;
            int length = isShort ? 5 : period;
            double phase = sort == Sort.NETFLOW ? length * random.nextDouble() : 0;
            for (double start = phase - length; start + length <= seconds; start += length) {
                double end = start + length;
                double flooded = Math.max(0, Math.min(end, to) - Math.max(start, from));
                double mean = rate / sampling / flows * (length + 9 * flooded);
                int count = new PoissonDistribution(random, mean, 1e-12, 1000).sample();
                double said = end >= restart && end < restart + 180 ? 0 : sampling;
                double delay = sort == Sort.NETFLOW ? 15 * random.nextDouble() : 1 + random.nextDouble();
                for (int i = 0; i < (sort == Sort.SFLOW ? count : Math.min(1, count)) && end > 0; i++) {
                    Sample record = switch (sort) {
                        case SFLOW -> flow(start + random.nextDouble(), 0, 1, said, FlowTiming.SPAN);
                        case NETFLOW -> flow(end, length, count, said, FlowTiming.SPAN);
                        case PURGES -> flow(end + delay, 0, count, said, FlowTiming.PURGE);
                        case BINS ->
                            flow(end + 1, end + 1 - 300 * Math.floor(start / 300), count, said, FlowTiming.PURGE);
                        case STITCHED -> flow(end, end - flow * 1e-3, count, said, FlowTiming.STITCHED);
                    };
                    sent.add(Map.entry(end + delay, record));
                }
            }
        }
        return sent.stream()
                .sorted(Map.Entry.comparingByKey())
                .map(Map.Entry::getValue)
                .toList();
    }

    static Sample flow(double end, double seconds, double packets, double sampling, FlowTiming timing) {
        return FlowRecord.of(
                micros(end),
                seconds,
                packets,
                new FlowRecord.Export("r1", sampling, timing),
                FlowRecord.Traffic.NOT_GIVEN);
    }

    static long micros(double second) {
        return START * Micros.SECOND + Math.round(second * Micros.SECOND);
    }

    static double second(long micros) {
        return Micros.toSeconds(micros - START * Micros.SECOND);
    }
}
