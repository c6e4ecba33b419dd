package dev.tocsin.topology.source;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.series.Refusal;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.DateTimeException;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.temporal.TemporalAccessor;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads a field as a time: a number since the epoch, the same in a string, or ISO 8601 with or without a zone. */
final class Times {
    /** What a time field gives when it is missing, null or zero, which exporters send for "not set". */
    static final long UNSET = Long.MIN_VALUE;

    private static final Pattern DECIMAL = Pattern.compile("-?\\d{1,30}(\\.\\d{1,30})?");

    private static final DateTimeFormatter ISO = new DateTimeFormatterBuilder()
            .parseCaseInsensitive()
            .append(DateTimeFormatter.ISO_LOCAL_DATE_TIME)
            .parseLenient()
            .optionalStart()
            .appendOffset("+HH", "Z")
            .toFormatter(Locale.ROOT)
            .withResolverStyle(java.time.format.ResolverStyle.STRICT);

    private final @Nullable Unit unit;
    private final ZoneId zone;

    /** In falling order of size, a thousandfold apart. */
    enum Unit {
        S(6),
        MS(3),
        US(0),
        NS(-3);

        private final int microsExponent;

        Unit(int microsExponent) {
            this.microsExponent = microsExponent;
        }
    }

    Times(@Nullable Unit unit, ZoneId zone) {
        this.unit = unit;
        this.zone = zone;
    }

    /** The first of these fields that is set, in microseconds. */
    long first(List<FieldPath> fields, JsonNode record) {
        for (FieldPath field : fields) {
            JsonNode value = field.in(record);
            try {
                long micros = value.isMissingNode() ? UNSET : micros(value);
                if (micros != UNSET && micros != 0) {
                    return micros;
                }
            } catch (DateTimeException | ArithmeticException | NumberFormatException e) {
                throw new UnusableRecord(
                        Refusal.INVALID_TIME,
                        "the field " + Text.quote(field.name()) + " holds " + Text.quote(value.toString())
                                + ", which is neither ISO 8601 nor a time since the epoch"
                                + (unit == null ? "" : " in the given time-unit"));
            }
        }
        return UNSET;
    }

    private long micros(JsonNode value) {
        String text = value.isNumber() ? "" : value.asText().strip();
        if (value.isNumber() || DECIMAL.matcher(text).matches()) {
            return micros(value.isNumber() ? value.decimalValue() : new BigDecimal(text));
        }
        if (text.startsWith("0000-00-00")) {
            return UNSET;
        }
        TemporalAccessor time = ISO.parseBest(text.replaceFirst(" ", "T"), ZonedDateTime::from, LocalDateTime::from);
        return Micros.of((time instanceof ZonedDateTime zoned
                        ? zoned
                        : LocalDateTime.from(time).atZone(zone))
                .toInstant());
    }

    private long micros(BigDecimal number) {
        double size = Math.abs(number.doubleValue());
        if (size > 1e20 || Math.abs(number.scale()) > 40) {
            throw new ArithmeticException();
        }
        Unit read =
                unit != null ? unit : size < 1e11 ? Unit.S : size < 1e14 ? Unit.MS : size < 1e17 ? Unit.US : Unit.NS;
        return number.scaleByPowerOfTen(read.microsExponent)
                .setScale(0, RoundingMode.HALF_UP)
                .longValueExact();
    }
}
