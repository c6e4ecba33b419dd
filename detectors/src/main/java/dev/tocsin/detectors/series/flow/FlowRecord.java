package dev.tocsin.detectors.series.flow;

import dev.tocsin.detectors.Channels;
import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.address.IpAddress;
import dev.tocsin.detectors.address.IpNetwork;
import dev.tocsin.detectors.series.Input;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Owns the layout of a flow record in a {@link Sample}, whose time is the flow's end. The journal and the repartition
 * topic store it as it is, so the small fields are packed into whole numbers:
 *
 * <pre>
 * packets    scaled by the sampling rate, if that is known
 * seconds    the span
 * sampling   one packet in so many; 0 if the exporter has not said
 * export     a hash of the exporter's name (32 bits) | {@link FlowTiming} (2)
 * service    protocol (9) | source port (17) | destination port (17); each is 0 if unknown, and else one too high
 * source     0 if unknown; 1 + an IPv4 address's first 24 bits; 2^48 + an IPv6 address's first 48 bits
 * </pre>
 *
 * A sample of {@link Input#FLOW} has only the first two, and reads as an unsampled span of which no more is known.
 */
@Internal
public final class FlowRecord {
    public static final Channels CHANNELS =
            Channels.of(List.of("packets", "seconds", "sampling", "export", "service", "source"));

    /** The leading channels that hold plain numbers. */
    public static final int PLAIN_CHANNELS = 3;

    /** A protocol or port that the record does not give. */
    public static final int UNKNOWN = -1;

    private static final int PORT_BITS = 17;
    private static final int PORT_MASK = (1 << PORT_BITS) - 1;
    private static final long V6 = 1L << 48;
    private static final List<FlowTiming> TIMINGS = List.of(FlowTiming.values());

    /** Whose packets they are. A number that is out of range counts as {@link #UNKNOWN}. */
    public record Traffic(
            int protocol,
            int sourcePort,
            int destinationPort,
            @Nullable IpAddress source) {
        public static final Traffic NOT_GIVEN = new Traffic(UNKNOWN, UNKNOWN, UNKNOWN, null);
    }

    /** How they were counted: one in {@code sampling}, or 0 if the exporter has not said. */
    public record Export(String exporter, double sampling, FlowTiming timing) {}

    private FlowRecord() {}

    /** {@code packets} is the number in the record, not yet scaled. */
    public static Sample of(long endMicros, double seconds, double packets, Export export, Traffic traffic) {
        boolean hasPorts = IpProtocols.hasPorts(traffic.protocol());
        long service = code(traffic.protocol(), 255) << (2 * PORT_BITS)
                | (hasPorts
                        ? code(traffic.sourcePort(), 65_535) << PORT_BITS | code(traffic.destinationPort(), 65_535)
                        : 0);
        IpAddress source = traffic.source();
        long network = source == null ? 0 : source.isV6() ? V6 + (source.high() >>> 16) : 1 + (source.low() >>> 8);
        long exported = Integer.toUnsignedLong(export.exporter().hashCode()) << 2 | TIMINGS.indexOf(export.timing());
        double scaled = packets * (export.sampling() == 0 ? 1 : export.sampling());
        return new Sample().set(endMicros, CHANNELS, new double[] {
            scaled, seconds, export.sampling(), (double) exported, (double) service, (double) network
        });
    }

    private static long code(int number, int most) {
        return number < 0 || number > most ? 0 : number + 1L;
    }

    /** Whether a sample is a flow record, of either layout. */
    public static boolean isFlow(Sample sample) {
        return sample.channels().equals(CHANNELS) || sample.channels().equals(Input.FLOW);
    }

    static double packets(Sample flow) {
        return flow.value(0);
    }

    static double spanMicros(Sample flow) {
        return flow.value(1) * Micros.SECOND;
    }

    static double sampling(Sample flow) {
        return flow.size() > 2 ? flow.value(2) : 1;
    }

    static int exporter(Sample flow) {
        return (int) (bits(flow, 3) >>> 2);
    }

    static FlowTiming timing(Sample flow) {
        return TIMINGS.get((int) (bits(flow, 3) & 3));
    }

    /** Whether the record says anything of its {@link Traffic}. */
    static boolean isDescribed(Sample flow) {
        return bits(flow, 4) != 0 || source(flow) != 0;
    }

    static int protocol(Sample flow) {
        return (int) (bits(flow, 4) >>> (2 * PORT_BITS)) - 1;
    }

    static int sourcePort(Sample flow) {
        return (int) ((bits(flow, 4) >>> PORT_BITS) & PORT_MASK) - 1;
    }

    static int destinationPort(Sample flow) {
        return (int) (bits(flow, 4) & PORT_MASK) - 1;
    }

    /** A number that stands for the source's network, or 0. */
    static long source(Sample flow) {
        return bits(flow, 5);
    }

    static IpNetwork networkOf(long source) {
        return source >= V6
                ? new IpAddress(true, source << 16, 0).network(48)
                : new IpAddress(false, 0, (source - 1) << 8).network(24);
    }

    private static long bits(Sample flow, int position) {
        return flow.size() > position ? (long) flow.value(position) : 0;
    }
}
