package dev.tocsin.schemas.wire;

import java.nio.ByteBuffer;
import java.util.UUID;

/**
 * Where a record names its schema.
 *
 * <pre>
 * PREFIX  value:  | 0 | id (4, big-endian) | Avro |
 * HEADER  header: | 0 | id (4) |  or  | 1 | GUID (16) |      value: | Avro |
 * </pre>
 */
public enum WireForm {
    /** Before the value. Every Confluent client reads this. */
    PREFIX,
    /** In the header {@value #HEADER_NAME}, which Confluent's clients read since version 8. */
    HEADER;

    /** Readers try this header first, so it must never pass from one record to another. */
    public static final String HEADER_NAME = "__value_schema_id";

    static final byte ID_MARK = 0;
    static final byte GUID_MARK = 1;
    static final int ID_LENGTH = 5;
    static final int GUID_LENGTH = 17;

    static byte[] bytesOf(int id) {
        return ByteBuffer.allocate(ID_LENGTH).put(ID_MARK).putInt(id).array();
    }

    static byte[] bytesOf(UUID guid) {
        return ByteBuffer.allocate(GUID_LENGTH)
                .put(GUID_MARK)
                .putLong(guid.getMostSignificantBits())
                .putLong(guid.getLeastSignificantBits())
                .array();
    }
}
