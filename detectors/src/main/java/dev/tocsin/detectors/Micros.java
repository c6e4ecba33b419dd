package dev.tocsin.detectors;

import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.concurrent.TimeUnit;

/** Conversions for the time unit of every sample: microseconds since 1970-01-01T00:00Z. */
public final class Micros {
    public static final long SECOND = 1_000_000;

    private Micros() {}

    public static long of(Instant time) {
        return Math.addExact(Math.multiplyExact(time.getEpochSecond(), SECOND), time.getNano() / 1000);
    }

    public static long of(Duration span) {
        return TimeUnit.MICROSECONDS.convert(span);
    }

    public static Instant toInstant(long micros) {
        return Instant.EPOCH.plus(micros, ChronoUnit.MICROS);
    }

    public static double toSeconds(long micros) {
        return micros / 1e6;
    }
}
