package dev.tocsin.detectors.rate.auto;

import dev.tocsin.detectors.Micros;
import java.time.Instant;
import java.time.zone.ZoneOffsetTransition;
import java.time.zone.ZoneRules;
import java.util.concurrent.TimeUnit;

/** Local time in one zone, which is looked up only when the clocks change. It is a cache, and no part of the state. */
final class ZoneClock {
    private final ZoneRules rules;
    private long offsetMicros;
    private long validUntilMicros = Long.MIN_VALUE;

    ZoneClock(ZoneRules rules) {
        this.rules = rules;
    }

    /** The wall clock's reading at a time that is no earlier than the last one asked for. */
    long localMicros(long timeMicros) {
        if (timeMicros >= validUntilMicros) {
            Instant now = Micros.toInstant(timeMicros);
            ZoneOffsetTransition next = rules.nextTransition(now);
            offsetMicros = rules.getOffset(now).getTotalSeconds() * Micros.SECOND;
            validUntilMicros = next == null ? Long.MAX_VALUE : TimeUnit.SECONDS.toMicros(next.toEpochSecond());
        }
        return timeMicros + offsetMicros;
    }
}
