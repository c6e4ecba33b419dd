package dev.tocsin.traces.capture;

import java.util.Arrays;
import java.util.HexFormat;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The capture formats that are known by their first bytes. Only the first two are read. */
enum CaptureFormat {
    PCAP("pcap", "a1b2c3d4|d4c3b2a1|a1b23c4d|4d3cb2a1|a1b2cd34|34cdb2a1"),
    PCAPNG("pcapng", "0a0d0d0a.{8}(1a2b3c4d|4d3c2b1a)"),
    SNOOP("Solaris snoop", "736e6f6f70000000"),
    BTSNOOP("Bluetooth btsnoop", "6274736e6f6f7000"),
    // A version byte follows the letters, which tells the file from a table whose header starts with them.
    NETMON("Microsoft Network Monitor", "(474d4255|52545353)0[0-8]"),
    NETXRAY("NetXRay", "58435000"),
    SNIFFER("Network General Sniffer", "5452534e494646206461746120"),
    PEEK("Savvius Peek", "7f766572"),
    IPTRACE("AIX iptrace", "69707472616365203[12]2e30"),
    NETTL("HP-UX nettl", "5452006400");

    private final String title;

    /** Matches the start of the file, written in hexadecimal. */
    private final Pattern magic;

    CaptureFormat(String title, String magic) {
        this.title = title;
        this.magic = Pattern.compile(magic);
    }

    static @Nullable CaptureFormat of(byte[] firstBytes) {
        String hex = HexFormat.of().formatHex(firstBytes, 0, Math.min(firstBytes.length, Captures.MAGIC_BYTES));
        return Arrays.stream(values())
                .filter(format -> format.magic.matcher(hex).lookingAt())
                .findFirst()
                .orElse(null);
    }

    String title() {
        return title;
    }
}
