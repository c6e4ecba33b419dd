package dev.tocsin.topology.source;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Collection;
import java.util.HexFormat;
import java.util.Map;
import org.apache.avro.LogicalTypes;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericFixed;
import org.apache.avro.generic.GenericRecord;
import org.jspecify.annotations.Nullable;

/** Shows an Avro value as a JSON tree, so that one mapping serves both. Unions vanish, and timestamps become ISO 8601. */
final class AvroTree {
    private static final JsonNodeFactory NODES = JsonNodeFactory.instance;

    private AvroTree() {}

    static JsonNode of(Schema schema, @Nullable Object value) {
        if (value == null) {
            return NODES.nullNode();
        }
        return switch (schema.getType()) {
            case UNION -> of(schema.getTypes().get(GenericData.get().resolveUnion(schema, value)), value);
            case RECORD -> {
                ObjectNode object = NODES.objectNode();
                schema.getFields()
                        .forEach(field ->
                                object.set(field.name(), of(field.schema(), ((GenericRecord) value).get(field.pos()))));
                yield object;
            }
            case MAP -> {
                ObjectNode object = NODES.objectNode();
                ((Map<?, ?>) value)
                        .forEach((name, item) -> object.set(String.valueOf(name), of(schema.getValueType(), item)));
                yield object;
            }
            case ARRAY ->
                NODES.arrayNode()
                        .addAll(((Collection<?>) value)
                                .stream()
                                        .map(item -> of(schema.getElementType(), item))
                                        .toList());
            case INT, LONG -> whole(schema, ((Number) value).longValue());
            case FLOAT, DOUBLE -> NODES.numberNode(((Number) value).doubleValue());
            case BOOLEAN -> NODES.booleanNode((Boolean) value);
            case FIXED -> bytes(schema, ((GenericFixed) value).bytes());
            case BYTES -> {
                byte[] bytes = new byte[((ByteBuffer) value).remaining()];
                ((ByteBuffer) value).duplicate().get(bytes);
                yield bytes(schema, bytes);
            }
            case STRING, ENUM, NULL -> NODES.textNode(value.toString());
        };
    }

    private static JsonNode whole(Schema schema, long value) {
        String type =
                schema.getLogicalType() == null ? "" : schema.getLogicalType().getName();
        if (!type.contains("timestamp-")) {
            return NODES.numberNode(value);
        }
        ChronoUnit unit = type.endsWith("millis")
                ? ChronoUnit.MILLIS
                : type.endsWith("micros") ? ChronoUnit.MICROS : ChronoUnit.NANOS;
        String time = Instant.EPOCH.plus(value, unit).toString();
        return NODES.textNode(type.startsWith("local-") ? time.replace("Z", "") : time);
    }

    private static JsonNode bytes(Schema schema, byte[] bytes) {
        return schema.getLogicalType() instanceof LogicalTypes.Decimal decimal && bytes.length > 0
                ? NODES.numberNode(new BigDecimal(new BigInteger(bytes), decimal.getScale()))
                : NODES.textNode(HexFormat.of().formatHex(bytes));
    }
}
