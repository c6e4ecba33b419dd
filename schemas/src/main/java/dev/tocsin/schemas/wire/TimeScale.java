package dev.tocsin.schemas.wire;

import dev.tocsin.schemas.wire.BadRecordException.Reason;
import java.util.Objects;
import org.apache.avro.Schema;

/** The unit of a writer's timestamp. Avro's schema resolution ignores it, and would read milliseconds as microseconds. */
enum TimeScale {
    MILLIS,
    MICROS,
    NANOS,
    /** A bare integer, which Avro reads as the reader's microseconds. */
    UNSTATED,
    /** Not a timestamp at all. */
    NONE;

    /** As seconds these span the years from 2001 on, and as milliseconds those to 2286; as microseconds, early 1970. */
    private static final long DOUBTFUL_FROM = 1_000_000_000L;

    private static final long DOUBTFUL_TO = 10_000_000_000_000L;

    static TimeScale of(Schema schema) {
        if (schema.getType() != Schema.Type.LONG && schema.getType() != Schema.Type.INT) {
            return NONE;
        }
        return switch (Objects.requireNonNullElse(schema.getProp("logicalType"), "")) {
            case "timestamp-millis", "local-timestamp-millis" -> MILLIS;
            case "timestamp-micros", "local-timestamp-micros" -> MICROS;
            case "timestamp-nanos", "local-timestamp-nanos" -> NANOS;
            case "" -> UNSTATED;
            default -> NONE;
        };
    }

    long toMicros(long time, String field) {
        return switch (this) {
            case MICROS -> time;
            case NANOS -> Math.floorDiv(time, 1000);
            case MILLIS -> {
                if (time > Long.MAX_VALUE / 1000 || time < Long.MIN_VALUE / 1000) {
                    throw new BadRecordException(
                            Reason.BAD_TIME, "the field " + field + " is out of range: " + time + " ms");
                }
                yield time * 1000;
            }
            case UNSTATED -> {
                if (time >= DOUBTFUL_FROM && time < DOUBTFUL_TO) {
                    throw new BadRecordException(
                            Reason.BAD_TIME,
                            "the field " + field + " states no unit, and " + time
                                    + " does not look like microseconds: give it the logical type timestamp-millis or timestamp-micros");
                }
                yield time;
            }
            case NONE -> throw notATimestamp(field);
        };
    }

    static BadRecordException notATimestamp(String field) {
        return BadRecordException.incompatible("the field " + field + " is not a timestamp");
    }
}
