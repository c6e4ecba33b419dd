package dev.tocsin.traces.capture;

import java.util.Comparator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** An IP address. It is comparable so that addresses chosen to share a hash cannot slow a map down. */
record IpAddress(boolean isV6, long high, long low) implements Comparable<IpAddress> {
    private static final Comparator<IpAddress> ORDER = Comparator.comparing(IpAddress::isV6)
            .thenComparingLong(IpAddress::high)
            .thenComparingLong(IpAddress::low);

    @Override
    public int compareTo(IpAddress other) {
        return ORDER.compare(this, other);
    }

    /** Dotted decimal, or the short form of RFC 5952. */
    @Override
    public String toString() {
        if (!isV6) {
            return (low >>> 24) + "." + ((low >>> 16) & 0xff) + "." + ((low >>> 8) & 0xff) + "." + (low & 0xff);
        }
        int longest = 1;
        int longestEnd = 0;
        int run = 0;
        for (int i = 0; i < 8; i++) {
            run = group(i) == 0 ? run + 1 : 0;
            if (run > longest) {
                longest = run;
                longestEnd = i + 1;
            }
        }
        return longestEnd == 0 ? groups(0, 8) : groups(0, longestEnd - longest) + "::" + groups(longestEnd, 8);
    }

    private int group(int index) {
        return (int) ((index < 4 ? high : low) >>> (48 - 16 * (index % 4))) & 0xffff;
    }

    private String groups(int from, int to) {
        return IntStream.range(from, to)
                .mapToObj(i -> Integer.toHexString(group(i)))
                .collect(Collectors.joining(":"));
    }
}
