package dev.tocsin.schemas.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tocsin.schemas.registry.SchemaRegistry;
import java.util.Arrays;
import java.util.List;
import org.apache.avro.Schema;
import org.apache.avro.io.BinaryData;

/** Writes measurements in the prefix form, straight from primitives. For one thread. */
public final class MeasurementEncoder {
    private static final int LONGEST_INTEGER = 10;

    private final MeasurementShape shape;
    private byte[] buffer;
    private List<String> names = List.of();
    private byte[][] encodedNames = new byte[0][];

    /**
     * Registers the schema for the topic, or looks it up.
     *
     * @param schema the schema of PacketRate, Snr, GridReading or WaterReading
     */
    public MeasurementEncoder(SchemaRegistry registry, String topic, Schema schema) {
        shape = MeasurementShape.of(schema);
        byte[] prefix = WireForm.bytesOf(
                registry.idOf(SchemaRegistry.subjectOf(topic), schema).id());
        buffer = Arrays.copyOf(prefix, prefix.length + 3 * LONGEST_INTEGER);
    }

    /** A record of a scalar kind. */
    public byte[] encode(long timeMicros, double value) {
        if (!shape.scalar()) {
            throw new IllegalStateException("this schema holds channels, not one value");
        }
        int end = start(timeMicros);
        end += BinaryData.encodeDouble(value, buffer, end);
        return Arrays.copyOf(buffer, end);
    }

    /** A record of a vector kind, with the first of {@code values} for each name. NaN is written as null. */
    public byte[] encode(long timeMicros, List<String> channelNames, double[] values) {
        if (shape.scalar()) {
            throw new IllegalStateException("this schema holds one value, not channels");
        }
        if (values.length < channelNames.size()) {
            throw new IllegalArgumentException(
                    channelNames.size() + " channels have only " + values.length + " values");
        }
        if (!names.equals(channelNames)) {
            prepare(channelNames);
        }
        int end = start(timeMicros);
        if (encodedNames.length > 0) {
            end += BinaryData.encodeInt(encodedNames.length, buffer, end);
        }
        for (int i = 0; i < encodedNames.length; i++) {
            byte[] name = encodedNames[i];
            end += BinaryData.encodeInt(name.length, buffer, end);
            System.arraycopy(name, 0, buffer, end, name.length);
            end += name.length;
            boolean present = !Double.isNaN(values[i]);
            end += BinaryData.encodeInt(present ? 1 : 0, buffer, end);
            if (present) {
                end += BinaryData.encodeDouble(values[i], buffer, end);
            }
        }
        buffer[end++] = 0;
        return Arrays.copyOf(buffer, end);
    }

    private int start(long timeMicros) {
        return WireForm.ID_LENGTH + BinaryData.encodeLong(timeMicros, buffer, WireForm.ID_LENGTH);
    }

    private void prepare(List<String> channelNames) {
        names = List.copyOf(channelNames);
        encodedNames = names.stream().map(name -> name.getBytes(UTF_8)).toArray(byte[][]::new);
        int size = WireForm.ID_LENGTH + 3 * LONGEST_INTEGER;
        for (byte[] name : encodedNames) {
            size += LONGEST_INTEGER + name.length + Double.BYTES;
        }
        buffer = Arrays.copyOf(buffer, size);
    }
}
