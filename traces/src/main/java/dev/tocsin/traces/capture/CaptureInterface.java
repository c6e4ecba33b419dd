package dev.tocsin.traces.capture;

/**
 * A capturing interface.
 *
 * @param type its link type, from tcpdump.org's list of LINKTYPE values
 * @param name its name in the capture, else {@code interface-N}
 */
record CaptureInterface(int type, String name) {
    static final int NULL = 0;
    static final int ETHERNET = 1;
    static final int RAW_BSD = 12;
    static final int RAW_OPENBSD = 14;
    static final int RAW = 101;
    static final int LOOP = 108;
    static final int LINUX_COOKED = 113;
    static final int RADIOTAP = 127;
    static final int IPV4 = 228;
    static final int IPV6 = 229;
    static final int LINUX_COOKED_2 = 276;

    static String unnamed(long index) {
        return "interface-" + index;
    }

    /** Such as "Ethernet (link type 1)". */
    String describeType() {
        String title = switch (type) {
            case NULL, LOOP -> "loopback";
            case ETHERNET -> "Ethernet";
            case 9 -> "PPP";
            case RAW, RAW_BSD, RAW_OPENBSD, IPV4, IPV6 -> "raw IP";
            case 104 -> "Cisco HDLC";
            case 105 -> "802.11 with no radio header";
            case LINUX_COOKED, LINUX_COOKED_2 -> "Linux cooked";
            case 117 -> "pflog";
            case 119 -> "802.11 with a Prism header";
            case RADIOTAP -> "802.11 with a radiotap header";
            case 163 -> "802.11 with an AVS header";
            case 187, 201 -> "Bluetooth HCI";
            case 189, 220, 249 -> "USB";
            case 192 -> "PPI";
            case 239 -> "NFLOG";
            case 253 -> "Linux netlink";
            default -> "";
        };
        return title.isEmpty() ? "link type " + type : title + " (link type " + type + ")";
    }
}
