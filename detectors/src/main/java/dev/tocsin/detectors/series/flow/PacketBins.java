package dev.tocsin.detectors.series.flow;

import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.state.Fields;
import java.util.function.Consumer;

/** The spans of time that a series' packets are still being added to. Each becomes one rate when it is final. */
sealed interface PacketBins permits IntervalBins, PurgeBins {
    /** The longest run of zeros, a day at the default interval. The rest of a longer gap is passed over. */
    int MOST_ZEROS = 8640;

    /** The time before which a record can no longer be counted. */
    long finalMicros();

    /** Whether a record lies wholly in bins that are final. */
    boolean isLate(Counted flow);

    /** Passes on the earliest bin, if it is final by this time on the series' clock. */
    boolean releaseOne(long clockMicros, Consumer<Sample> rates);

    /**
     * Counts a record, and passes on the bins that are final by {@code clockMicros}. Sets {@code atLeast} to the highest
     * rate that is already certain for a bin of the record, and returns the packets that were left out.
     */
    double add(Counted flow, long clockMicros, Consumer<Sample> rates, Sample atLeast);

    default void release(long clockMicros, Consumer<Sample> rates) {
        boolean more = true;
        while (more) {
            more = releaseOne(clockMicros, rates);
        }
    }

    /** Passes on the bins that can be judged though no later record has made them final. */
    void flush(Consumer<Sample> rates);

    boolean isHolding();

    /** The packets in the open bins. */
    double openPackets();

    /** How long the series must be idle before no more records are to be expected for its bins. */
    long holdMicros();

    /** Multiplies the open bins by a sampling rate that has only now become known. */
    void scale(double sampling);

    void transfer(Fields fields);

    /** The sampling rate of a bin's packets. It is their mean, which gives the variance of their count. */
    static double meanSampling(double sampling, double packets, double addedSampling, double added) {
        return added > 0 ? sampling + (addedSampling - sampling) / (1 + packets / added) : sampling;
    }

    static double finite(double value) {
        return Math.min(Double.MAX_VALUE, value);
    }

    /** The record at hand, with its sampling rate and span settled. One instance is refilled. */
    final class Counted {
        long endMicros;
        double spanMicros;
        double packets;
        double sampling;
    }
}
