package dev.tocsin.topology.source;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.series.Refusal;
import dev.tocsin.detectors.time.DateOrder;
import dev.tocsin.detectors.time.EpochUnit;
import dev.tocsin.detectors.time.TimestampParser;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.DateTimeException;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads a field as a time: a number since the epoch, the same in a string, or ISO 8601 with or without a zone. */
final class TimeFieldReader {
    /** What a time field gives when it is missing, null or zero, which exporters send for "not set". */
    static final long UNSET = Long.MIN_VALUE;

    private static final Pattern DECIMAL = Pattern.compile("-?\\d{1,30}(\\.\\d{1,30})?");

    private final @Nullable EpochUnit unit;
    private final ZoneId zone;

    TimeFieldReader(@Nullable EpochUnit unit, ZoneId zone) {
        this.unit = unit;
        this.zone = zone;
    }

    /** The first of these fields that is set, in microseconds. */
    long first(List<FieldPath> fields, JsonNode record) {
        long micros = UNSET;
        for (int i = 0; i < fields.size() && micros == UNSET; i++) {
            micros = of(fields.get(i), record);
        }
        return micros;
    }

    long of(FieldPath field, JsonNode record) {
        JsonNode value = field.in(record);
        try {
            long micros = value.isMissingNode() ? UNSET : micros(value);
            return micros == 0 ? UNSET : micros;
        } catch (DateTimeException | ArithmeticException | NumberFormatException e) {
            throw new UnusableRecord(
                    Refusal.INVALID_TIME,
                    "the field " + Text.quote(field.name()) + " holds " + Text.quote(value.toString())
                            + ", which is neither ISO 8601 nor a time since the epoch"
                            + (unit == null ? "" : " in the given time-unit"));
        }
    }

    /** The Kafka timestamp of a record in which none of these fields is set. */
    static long ofTimestamp(long timestampMillis, List<FieldPath> fields) {
        if (timestampMillis >= 0) {
            return TimeUnit.MILLISECONDS.toMicros(timestampMillis);
        }
        throw fields.isEmpty()
                ? new UnusableRecord(Refusal.INVALID_TIME, "there is no time; name it with time-field")
                : fields.get(0).missing(Refusal.INVALID_TIME);
    }

    private long micros(JsonNode value) {
        String text = value.isNumber() ? "" : value.asText().strip();
        if (value.isNumber() || DECIMAL.matcher(text).matches()) {
            return micros(value.isNumber() ? value.decimalValue() : new BigDecimal(text));
        }
        if (text.startsWith("0000-00-00")) {
            return UNSET;
        }
        TimestampParser written = new TimestampParser();
        // One record cannot show whether 01/02 is in January, so only a date that starts with its year is read.
        boolean whole = written.parse(text) && written.hasDate && written.hasClock && !written.zone.unknown;
        long local = whole && written.order == DateOrder.YEAR_FIRST
                ? written.local(DateOrder.YEAR_FIRST)
                : TimestampParser.INVALID;
        if (local == TimestampParser.INVALID) {
            throw new DateTimeException(text);
        }
        return written.zone.hasOffset
                ? local - written.zone.offsetSeconds * Micros.SECOND
                : Micros.of(LocalDateTime.ofInstant(Micros.toInstant(local), ZoneOffset.UTC)
                        .atZone(zone)
                        .toInstant());
    }

    private long micros(BigDecimal number) {
        double size = Math.abs(number.doubleValue());
        if (size > 1e20 || Math.abs(number.scale()) > 40) {
            throw new ArithmeticException();
        }
        return (unit != null ? unit : EpochUnit.ofSize(size))
                .toMicros(number)
                .setScale(0, RoundingMode.HALF_UP)
                .longValueExact();
    }
}
