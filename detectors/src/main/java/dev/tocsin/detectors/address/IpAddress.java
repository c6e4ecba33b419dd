package dev.tocsin.detectors.address;

import dev.tocsin.detectors.Internal;
import java.util.Comparator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** An IP address. It is comparable so that addresses chosen to share a hash cannot slow a map down. */
@Internal
public record IpAddress(boolean isV6, long high, long low) implements Comparable<IpAddress> {
    private static final Comparator<IpAddress> ORDER = Comparator.comparing(IpAddress::isV6)
            .thenComparingLong(IpAddress::high)
            .thenComparingLong(IpAddress::low);

    /** Null if the text is no address. An IPv4 address that is mapped into IPv6, as in {@code ::ffff:192.0.2.1}, is IPv4. */
    public static @Nullable IpAddress parse(String text) {
        if (text.indexOf(':') < 0) {
            long bits = dotted(text);
            return bits < 0 ? null : new IpAddress(false, 0, bits);
        }
        int gap = text.indexOf("::");
        int[] groups = new int[8];
        int[] tail = new int[8];
        int before = readGroups(gap < 0 ? text : text.substring(0, gap), gap < 0, groups);
        int after = gap < 0 ? 0 : readGroups(text.substring(gap + 2), true, tail);
        if (before < 0 || after < 0 || (gap < 0 ? before != 8 : before + after > 7)) {
            return null;
        }
        System.arraycopy(tail, 0, groups, 8 - after, after);
        long high = 0;
        long low = 0;
        for (int i = 0; i < 4; i++) {
            high = high << 16 | groups[i];
            low = low << 16 | groups[4 + i];
        }
        return high == 0 && low >>> 32 == 0xffff
                ? new IpAddress(false, 0, low & 0xffff_ffffL)
                : new IpAddress(true, high, low);
    }

    /** The bits of four decimal bytes, or -1. */
    private static long dotted(String text) {
        long bits = 0;
        int from = 0;
        for (int i = 0; i < 4; i++) {
            int to = i < 3 ? text.indexOf('.', from) : text.length();
            int part = number(text, from, to, 10, 3);
            if (part < 0 || part > 255) {
                return -1;
            }
            bits = bits << 8 | part;
            from = to + 1;
        }
        return bits;
    }

    /** Returns how many groups there are, or -1. Only the end of an address may be in dotted decimal. */
    private static int readGroups(String text, boolean isEnd, int[] groups) {
        int count = 0;
        for (int from = 0; from <= text.length() && !text.isEmpty(); ) {
            int colon = text.indexOf(':', from);
            int to = colon < 0 ? text.length() : colon;
            int group = number(text, from, to, 16, 4);
            long quad = group < 0 && colon < 0 && isEnd ? dotted(text.substring(from)) : -1;
            if (quad >= 0 && count < 7) {
                groups[count++] = (int) (quad >>> 16);
                groups[count++] = (int) (quad & 0xffff);
            } else if (group >= 0 && count < 8) {
                groups[count++] = group;
            } else {
                return -1;
            }
            from = to + 1;
        }
        return count;
    }

    /** The number in this part of the text, or -1. */
    static int number(String text, int from, int to, int radix, int mostDigits) {
        int number = to <= from || to - from > mostDigits ? -1 : 0;
        for (int i = from; i < to && number >= 0; i++) {
            int digit = text.charAt(i) < 128 ? Character.digit(text.charAt(i), radix) : -1;
            number = digit < 0 ? -1 : number * radix + digit;
        }
        return number;
    }

    /** The network of this address that has a prefix of so many bits. */
    public IpNetwork network(int length) {
        int kept = isV6 ? length : length + 96;
        return new IpNetwork(new IpAddress(isV6, high & leadingOnes(kept), low & leadingOnes(kept - 64)), length);
    }

    private static long leadingOnes(int count) {
        return count <= 0 ? 0 : -1L << (64 - Math.min(64, count));
    }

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
