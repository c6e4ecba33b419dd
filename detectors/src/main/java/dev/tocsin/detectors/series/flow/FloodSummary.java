package dev.tocsin.detectors.series.flow;

import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.series.flow.HeavyHitters.Hitter;
import dev.tocsin.detectors.state.Fields;
import java.util.ArrayList;
import java.util.List;

/** The protocols, ports and source networks that dominate the records of a flood. Its size is fixed. */
final class FloodSummary {
    private static final double LEAST_SHARE = 0.15;

    /** One or two sampled packets with the same port are chance. */
    private static final int LEAST_SAMPLES = 3;

    /** With each rate that is judged, so that a flood's new vector shows within a few intervals. */
    private static final double FADE = 0.8;

    private final HeavyHitters protocols = new HeavyHitters();

    /** These two hold a protocol above a port's 16 bits. */
    private final HeavyHitters sourcePorts = new HeavyHitters();

    private final HeavyHitters destinationPorts = new HeavyHitters();
    private final HeavyHitters networks = new HeavyHitters();
    private double packets;

    /** What one sampled packet weighs now. */
    private double sampleWeight;

    void add(Sample flow, double count, double sampling) {
        // Keeps every sum finite.
        double weight = Math.min(count, 1e100);
        sampleWeight = PacketBins.meanSampling(sampleWeight, packets, sampling, weight);
        packets += weight;
        long protocol = FlowRecord.protocol(flow);
        if (protocol != FlowRecord.UNKNOWN) {
            protocols.add(protocol, weight);
        }
        if (FlowRecord.sourcePort(flow) != FlowRecord.UNKNOWN) {
            sourcePorts.add(protocol << 16 | FlowRecord.sourcePort(flow), weight);
        }
        if (FlowRecord.destinationPort(flow) != FlowRecord.UNKNOWN) {
            destinationPorts.add(protocol << 16 | FlowRecord.destinationPort(flow), weight);
        }
        if (FlowRecord.source(flow) != 0) {
            networks.add(FlowRecord.source(flow), weight);
        }
    }

    void fade() {
        packets *= FADE;
        sampleWeight *= FADE;
        protocols.fade(FADE);
        sourcePorts.fade(FADE);
        destinationPorts.fade(FADE);
        networks.fade(FADE);
    }

    /** Such as "92% UDP from port 123, 40% from 198.51.100.0/24"; empty if nothing stands out. */
    String describe() {
        double least = Math.max(LEAST_SHARE * packets, (LEAST_SAMPLES - 0.5) * sampleWeight);
        List<Hitter> from = sourcePorts.top(2, least);
        List<Hitter> to = destinationPorts.top(2, least);
        List<String> parts = new ArrayList<>();
        for (Hitter protocol : protocols.top(2, least)) {
            if (protocol.weight() - Math.max(weightOf(protocol, from), weightOf(protocol, to)) >= least) {
                parts.add(share(protocol) + IpProtocols.nameOf((int) protocol.value()));
            }
        }
        from.forEach(port -> parts.add(port(port, "from")));
        to.forEach(port -> parts.add(port(port, "to")));
        List<Hitter> sources = networks.top(3, least);
        sources.forEach(network -> parts.add(share(network) + "from " + FlowRecord.networkOf(network.value())));
        if (sources.isEmpty() && !networks.isEmpty() && !parts.isEmpty()) {
            parts.add("from many networks");
        }
        return String.join(", ", parts);
    }

    private static double weightOf(Hitter protocol, List<Hitter> ports) {
        return ports.stream()
                .filter(port -> port.value() >> 16 == protocol.value())
                .mapToDouble(Hitter::weight)
                .sum();
    }

    private String port(Hitter port, String direction) {
        int protocol = (int) (port.value() >> 16);
        return share(port) + (protocol == FlowRecord.UNKNOWN ? "" : IpProtocols.nameOf(protocol) + " ") + direction
                + " port " + (port.value() & 0xffff);
    }

    private String share(Hitter hitter) {
        return Math.round(100 * hitter.weight() / packets) + "% ";
    }

    void transfer(Fields fields) {
        packets = fields.of(packets);
        sampleWeight = fields.of(sampleWeight);
        protocols.transfer(fields);
        sourcePorts.transfer(fields);
        destinationPorts.transfer(fields);
        networks.transfer(fields);
    }
}
