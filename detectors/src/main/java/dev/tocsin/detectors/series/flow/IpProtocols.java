package dev.tocsin.detectors.series.flow;

import dev.tocsin.detectors.Internal;
import java.util.List;
import java.util.Map;

/** The names that collectors give IP protocols. */
@Internal
public final class IpProtocols {
    /** The first name of a number is the one that is written. */
    private static final List<Map.Entry<String, Integer>> NAMES = List.of(
            Map.entry("UDP", 17),
            Map.entry("TCP", 6),
            Map.entry("ICMP", 1),
            Map.entry("ICMPv6", 58),
            Map.entry("IPv6-ICMP", 58),
            Map.entry("IGMP", 2),
            Map.entry("GRE", 47),
            Map.entry("ESP", 50),
            Map.entry("AH", 51),
            Map.entry("SCTP", 132));

    private IpProtocols() {}

    /** The number of a name in any case, or {@link FlowRecord#UNKNOWN}. */
    public static int numberOf(String name) {
        for (Map.Entry<String, Integer> each : NAMES) {
            if (each.getKey().equalsIgnoreCase(name)) {
                return each.getValue();
            }
        }
        return FlowRecord.UNKNOWN;
    }

    static String nameOf(int number) {
        return NAMES.stream()
                .filter(each -> each.getValue() == number)
                .map(Map.Entry::getKey)
                .findFirst()
                .orElse("IP protocol " + number);
    }

    /** For the others, exporters fill the ports with zeros or with ICMP's type and code. */
    static boolean hasPorts(int number) {
        return number == 6 || number == 17 || number == 132 || number == FlowRecord.UNKNOWN;
    }
}
