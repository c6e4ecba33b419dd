package dev.tocsin.traces.capture;

import dev.tocsin.detectors.address.IpAddress;
import java.util.HexFormat;
import java.util.stream.IntStream;

/** Finds the network layer of a packet behind its link header, VLAN tags, MPLS labels and PPPoE, and names it. */
final class NetworkLayer {
    static final String NOT_IP = "non-ip";
    static final String TRUNCATED = "truncated";

    private static final int IPV4 = 0x0800;
    private static final int IPV6 = 0x86dd;
    private static final int UNKNOWN = 0xffff;
    private static final int CUT = -1;

    /** Smaller values in the place of an EtherType are the length of an 802.3 frame. */
    private static final int FIRST_ETHER_TYPE = 0x0600;

    private static final String[] IP_PROTOCOLS =
            IntStream.range(0, 256).mapToObj(NetworkLayer::ipProtocolName).toArray(String[]::new);

    private int etherType;
    private int offset;

    static boolean understands(CaptureInterface link) {
        return linkHeaderLength(link.type()) >= 0;
    }

    /** The destination's IP address, as an {@link IpAddress}, or the name of why there is none. */
    Object destination(Packet packet) {
        locate(packet);
        if (etherType == IPV4 && offset + 20 <= packet.length()) {
            return new IpAddress(false, 0, packet.bigEndian(offset + 16, 4));
        } else if (etherType == IPV6 && offset + 40 <= packet.length()) {
            return new IpAddress(true, packet.bigEndian(offset + 24, 8), packet.bigEndian(offset + 32, 8));
        }
        return etherType == IPV4 || etherType == IPV6 || etherType == CUT ? TRUNCATED : NOT_IP;
    }

    /** The protocol that IP carries, or for other packets the one that the link carries. */
    String protocol(Packet packet) {
        locate(packet);
        return switch (etherType) {
            case IPV4 -> offset + 10 <= packet.length() ? IP_PROTOCOLS[packet.uint8(offset + 9)] : TRUNCATED;
            case IPV6 -> ipv6Protocol(packet);
            case CUT -> TRUNCATED;
            case UNKNOWN -> NOT_IP;
            case 0x0806 -> "arp";
            case 0x888e -> "eapol";
            case 0x88cc -> "lldp";
            default ->
                etherType < FIRST_ETHER_TYPE
                        ? "llc"
                        : "ethertype-0x" + HexFormat.of().toHexDigits((short) etherType);
        };
    }

    private static int linkHeaderLength(int linkType) {
        return switch (linkType) {
            case CaptureInterface.RAW,
                    CaptureInterface.RAW_BSD,
                    CaptureInterface.RAW_OPENBSD,
                    CaptureInterface.IPV4,
                    CaptureInterface.IPV6 -> 0;
            case CaptureInterface.NULL, CaptureInterface.LOOP -> 4;
            case CaptureInterface.ETHERNET -> 14;
            case CaptureInterface.LINUX_COOKED -> 16;
            case CaptureInterface.LINUX_COOKED_2 -> 20;
            default -> -1;
        };
    }

    private void locate(Packet packet) {
        offset = linkHeaderLength(packet.link.type());
        etherType = switch (packet.link.type()) {
            case CaptureInterface.ETHERNET, CaptureInterface.LINUX_COOKED -> word(packet, offset - 2);
            case CaptureInterface.LINUX_COOKED_2 -> word(packet, 0);
            case CaptureInterface.NULL, CaptureInterface.LOOP -> byFamily(packet);
            default -> byVersion(packet);
        };
        while (etherType == 0x8100 || etherType == 0x88a8 || etherType == 0x9100) {
            etherType = word(packet, offset + 2);
            offset += 4;
        }
        if (etherType == 0x8847 || etherType == 0x8848) {
            do {
                offset += 4;
            } while (offset <= packet.length() && (packet.uint8(offset - 2) & 1) == 0);
            etherType = byVersion(packet);
        } else if (etherType == 0x8864) {
            int carried = word(packet, offset + 6);
            etherType = carried == 0x21 ? IPV4 : carried == 0x57 ? IPV6 : etherType;
            offset += 8;
        }
    }

    private static int word(Packet packet, int at) {
        return at + 2 <= packet.length() ? (int) packet.bigEndian(at, 2) : CUT;
    }

    /** Loopback stores the address family in either byte order, and each system has its own number for IPv6. */
    private static int byFamily(Packet packet) {
        if (packet.length() < 4) {
            return CUT;
        }
        return switch (packet.uint8(0) | packet.uint8(3)) {
            case 2 -> IPV4;
            case 10, 23, 24, 28, 30 -> IPV6;
            default -> UNKNOWN;
        };
    }

    private int byVersion(Packet packet) {
        if (offset >= packet.length()) {
            return CUT;
        }
        int version = packet.uint8(offset) >> 4;
        return version == 4 ? IPV4 : version == 6 ? IPV6 : UNKNOWN;
    }

    /** Follows the hop-by-hop, routing, fragment and destination headers to the protocol behind them. */
    private String ipv6Protocol(Packet packet) {
        if (offset + 7 > packet.length()) {
            return TRUNCATED;
        }
        int next = packet.uint8(offset + 6);
        int at = offset + 40;
        while (next == 0 || next == 43 || next == 44 || next == 60) {
            if (at + 4 > packet.length()) {
                return TRUNCATED;
            } else if (next == 44 && word(packet, at + 2) >> 3 != 0) {
                // Only the first fragment has more headers.
                return IP_PROTOCOLS[packet.uint8(at)];
            }
            int size = next == 44 ? 8 : 8 * (packet.uint8(at + 1) + 1);
            next = packet.uint8(at);
            at += size;
        }
        return IP_PROTOCOLS[next];
    }

    private static String ipProtocolName(int number) {
        return switch (number) {
            case 1 -> "icmp";
            case 2 -> "igmp";
            case 6 -> "tcp";
            case 17 -> "udp";
            case 47 -> "gre";
            case 50 -> "esp";
            case 51 -> "ah";
            case 58 -> "icmpv6";
            case 89 -> "ospf";
            case 112 -> "vrrp";
            case 132 -> "sctp";
            default -> "ip-" + number;
        };
    }
}
