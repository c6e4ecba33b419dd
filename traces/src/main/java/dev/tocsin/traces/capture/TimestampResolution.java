package dev.tocsin.traces.capture;

import dev.tocsin.detectors.Micros;
import java.math.BigInteger;
import java.time.Instant;

/** Converts the timestamps of one pcapng interface to microseconds, rounding down. */
final class TimestampResolution {
    /** The resolution of an interface that states none: microseconds. */
    static final int DEFAULT_RESOLUTION = 6;

    private static final long LAST_SECOND =
            Instant.parse("9999-12-31T23:59:59Z").getEpochSecond();
    private static final BigInteger MILLION = BigInteger.valueOf(Micros.SECOND);

    private final BigInteger perSecond;
    private final long offsetSeconds;

    /** Zero unless a microsecond is a whole number of ticks, which is the usual case and the quick one. */
    private final long perMicro;

    /** A tick is 10 to the minus {@code resolution} seconds, or with its top bit set, 2 to the minus the rest. */
    TimestampResolution(int resolution, long offsetSeconds) {
        this.perSecond = resolution < 0x80 ? BigInteger.TEN.pow(resolution) : BigInteger.TWO.pow(resolution - 0x80);
        this.offsetSeconds = offsetSeconds;
        this.perMicro =
                resolution >= 6 && resolution <= 24 ? perSecond.divide(MILLION).longValueExact() : 0;
    }

    /** The time of an unsigned count of ticks, or {@link Packet#IMPOSSIBLE_TIME}. */
    long toMicros(long ticks) {
        long micros = perMicro > 0 && ticks >= 0 ? ticks / perMicro : scale(ticks);
        long seconds = micros / Micros.SECOND + offsetSeconds;
        boolean possible = micros >= 0 && seconds >= 0 && seconds <= LAST_SECOND;
        return possible ? seconds * Micros.SECOND + micros % Micros.SECOND : Packet.IMPOSSIBLE_TIME;
    }

    private long scale(long ticks) {
        BigInteger unsigned = BigInteger.valueOf(ticks >>> 1).shiftLeft(1).add(BigInteger.valueOf(ticks & 1));
        BigInteger micros = unsigned.multiply(MILLION).divide(perSecond);
        return micros.bitLength() < Long.SIZE ? micros.longValue() : -1;
    }
}
