package dev.tocsin.schemas.wire;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.List;
import org.apache.avro.Schema;
import org.apache.avro.io.BinaryDecoder;
import org.apache.avro.io.DecoderFactory;

/**
 * A cursor over untrusted Avro bytes that allocates nothing. Avro's own decoder sizes a string or array by the length
 * that the bytes claim; here every length is checked against the bytes that are left, and the work is bounded by their
 * number.
 */
final class AvroInput {
    private static final VarHandle DOUBLE =
            MethodHandles.byteArrayViewVarHandle(double[].class, ByteOrder.LITTLE_ENDIAN);
    private static final VarHandle FLOAT = MethodHandles.byteArrayViewVarHandle(float[].class, ByteOrder.LITTLE_ENDIAN);
    private static final int DEEPEST = 100;
    private static final int FREE_VALUES = 1024;
    private static final int VALUES_PER_BYTE = 8;

    private byte[] bytes = new byte[0];
    private int position;
    /** Nulls and empty records take no bytes, so the bytes alone do not bound the number of values. */
    private long valuesLeft;

    void reset(byte[] newBytes, int start) {
        bytes = newBytes;
        position = start;
        valuesLeft = FREE_VALUES + (long) VALUES_PER_BYTE * newBytes.length;
    }

    byte[] bytes() {
        return bytes;
    }

    long readLong() {
        long zigzag = 0;
        for (int shift = 0; shift < Long.SIZE; shift += 7) {
            byte next = bytes[take(1)];
            zigzag |= (long) (next & 0x7f) << shift;
            if (next >= 0) {
                if (shift == 63 && next > 1) {
                    break;
                }
                return (zigzag >>> 1) ^ -(zigzag & 1);
            }
        }
        throw BadRecordException.undecodable("an integer has more than 64 bits");
    }

    int readInt() {
        long value = readLong();
        if (value != (int) value) {
            throw BadRecordException.undecodable("an int has more than 32 bits");
        }
        return (int) value;
    }

    /** Reads any type that Avro promotes to double. */
    double readNumber(Schema.Type type, String field) {
        return switch (type) {
            case DOUBLE -> (double) DOUBLE.get(bytes, take(Double.BYTES));
            case FLOAT -> (float) FLOAT.get(bytes, take(Float.BYTES));
            case LONG -> (double) readLong();
            case INT -> readInt();
            default ->
                throw BadRecordException.incompatible(
                        "the field " + field + " holds " + type.getName() + ", not a number");
        };
    }

    /** The schema of the next value: the branch that a union takes, or else the schema itself. */
    Schema branch(Schema schema) {
        if (schema.getType() != Schema.Type.UNION) {
            return schema;
        }
        List<Schema> branches = schema.getTypes();
        return branches.get(readIndex(branches.size()));
    }

    int readIndex(int choices) {
        long index = readLong();
        if (index < 0 || index >= choices) {
            throw BadRecordException.undecodable("a union or enum of " + choices + " has the index " + index);
        }
        return (int) index;
    }

    /** The number of items in the next block of an array or map; zero at its end. */
    long readBlock() {
        long count = readLong();
        if (count < 0) {
            count = -count;
            readLong();
        }
        if (count < 0 || count > valuesLeft) {
            throw tooManyValues();
        }
        return count;
    }

    /** Passes over bytes, and returns where they start. */
    int take(long length) {
        if (length < 0 || length > bytes.length - position) {
            throw BadRecordException.undecodable("the value ends before its schema does");
        }
        int start = position;
        position += (int) length;
        return start;
    }

    void skip(Schema schema) {
        skip(schema, 0);
    }

    private void skip(Schema schema, int depth) {
        if (--valuesLeft < 0) {
            throw tooManyValues();
        }
        if (depth > DEEPEST) {
            throw BadRecordException.undecodable("the value is nested more than " + DEEPEST + " deep");
        }
        switch (schema.getType()) {
            case NULL -> {}
            case BOOLEAN -> take(1);
            case INT -> readInt();
            case LONG -> readLong();
            case FLOAT -> take(Float.BYTES);
            case DOUBLE -> take(Double.BYTES);
            case STRING, BYTES -> take(readLong());
            case FIXED -> take(schema.getFixedSize());
            case ENUM -> readIndex(schema.getEnumSymbols().size());
            case UNION -> skip(branch(schema), depth);
            case RECORD -> {
                List<Schema.Field> fields = schema.getFields();
                for (int i = 0; i < fields.size(); i++) {
                    skip(fields.get(i).schema(), depth + 1);
                }
            }
            case ARRAY, MAP -> {
                boolean map = schema.getType() == Schema.Type.MAP;
                for (long count = readBlock(); count > 0; count = readBlock()) {
                    for (long i = 0; i < count; i++) {
                        if (map) {
                            take(readLong());
                        }
                        skip(map ? schema.getValueType() : schema.getElementType(), depth + 1);
                    }
                }
            }
        }
    }

    void expectEnd() {
        if (position != bytes.length) {
            throw BadRecordException.undecodable(
                    "the value is " + (bytes.length - position) + " bytes longer than its schema allows");
        }
    }

    /** Checks that the rest is exactly one value of the schema, which makes it safe to hand to Avro's own decoder. */
    BinaryDecoder checked(Schema schema) {
        int start = position;
        skip(schema);
        expectEnd();
        return DecoderFactory.get().binaryDecoder(bytes, start, bytes.length - start, null);
    }

    private static BadRecordException tooManyValues() {
        return BadRecordException.undecodable("the value claims more items than its bytes can hold");
    }
}
