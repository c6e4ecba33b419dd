package dev.tocsin.schemas.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericEnumSymbol;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.specific.SpecificData;
import org.apache.avro.specific.SpecificRecord;
import org.jspecify.annotations.Nullable;

/**
 * Fills a generated class from a record in the writer's schema. It follows Avro's rules of schema resolution for the
 * types that Tocsin's schemas use, but ignores the names of records and converts the unit of a timestamp.
 */
final class SchemaResolver {
    private SchemaResolver() {}

    static void fill(SpecificRecord target, GenericRecord source) {
        for (Schema.Field field : target.getSchema().getFields()) {
            Schema.Field written = source.getSchema().getField(field.name());
            for (String alias : field.aliases()) {
                written = written != null ? written : source.getSchema().getField(alias);
            }
            if (written != null) {
                target.put(
                        field.pos(),
                        convert(source.get(written.pos()), written.schema(), field.schema(), field.name()));
            } else if (field.hasDefaultValue()) {
                Object fallback = SpecificData.get().getDefaultValue(field);
                target.put(field.pos(), convert(fallback, field.schema(), field.schema(), field.name()));
            } else {
                throw BadRecordException.incompatible(
                        "the schema " + source.getSchema().getFullName() + " has no field " + field.name());
            }
        }
    }

    private static @Nullable Object convert(@Nullable Object value, Schema written, Schema wanted, String field) {
        if (value == null) {
            if (wanted.isNullable()) {
                return null;
            }
            throw BadRecordException.isNull("the field " + field);
        }
        Schema from =
                written.isUnion() ? written.getTypes().get(GenericData.get().resolveUnion(written, value)) : written;
        Schema to = wanted.isUnion()
                ? wanted.getTypes().stream()
                        .filter(branch -> !branch.isNullable())
                        .findFirst()
                        .orElse(wanted)
                : wanted;
        Schema.Type type = to.getType();
        if (TimeScale.of(to) == TimeScale.MICROS && value instanceof Number time) {
            return Instant.EPOCH.plus(TimeScale.of(from).toMicros(time.longValue(), field), ChronoUnit.MICROS);
        } else if (type == Schema.Type.DOUBLE && value instanceof Number number) {
            return number.doubleValue();
        } else if (type == Schema.Type.STRING
                && (value instanceof CharSequence || value instanceof GenericEnumSymbol)) {
            return value.toString();
        } else if (type == Schema.Type.STRING && value instanceof ByteBuffer bytes) {
            return UTF_8.decode(bytes).toString();
        } else if (type == Schema.Type.ARRAY && value instanceof List<?> items) {
            List<@Nullable Object> list = new ArrayList<>();
            items.forEach(item -> list.add(convert(item, from.getElementType(), to.getElementType(), field)));
            return list;
        } else if (type == Schema.Type.MAP && value instanceof Map<?, ?> entries) {
            Map<String, @Nullable Object> map = new LinkedHashMap<>();
            entries.forEach((key, item) ->
                    map.put(key.toString(), convert(item, from.getValueType(), to.getValueType(), field)));
            return map;
        }
        throw BadRecordException.incompatible(
                "the field " + field + " holds " + from.getType().getName() + ", not " + type.getName());
    }
}
