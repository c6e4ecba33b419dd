package dev.tocsin.schemas.wire;

import dev.tocsin.schemas.registry.RegistryException;
import dev.tocsin.schemas.registry.SchemaRegistry;
import dev.tocsin.schemas.wire.BadRecordException.Reason;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.UUID;
import java.util.function.Function;
import org.apache.avro.Schema;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.jspecify.annotations.Nullable;

/**
 * Finds the schema that a record names, and keeps what a decoder prepared for it. For one thread. A schema seen recently
 * costs no allocation.
 *
 * @param <P> the decoder's plan for one writer schema
 */
final class WriterSchemas<P> {
    private static final int SLOTS = 256;

    private final SchemaRegistry registry;
    private final Function<Schema, P> planner;
    private final List<@Nullable Entry<P>> slots = new ArrayList<>(Collections.nCopies(SLOTS, null));

    private static final class Entry<P> {
        final byte[] name;
        final P plan;

        Entry(byte[] name, P plan) {
            this.name = name;
            this.plan = plan;
        }
    }

    WriterSchemas(SchemaRegistry registry, Function<Schema, P> planner) {
        this.registry = registry;
        this.planner = planner;
    }

    /** Returns the plan for a record, and points {@code input} at its Avro bytes. */
    P open(@Nullable Headers headers, byte @Nullable [] value, AvroInput input) {
        if (value == null) {
            throw BadRecordException.isNull("the record's value");
        }
        Header header = headers == null ? null : headers.lastHeader(WireForm.HEADER_NAME);
        byte[] named = header == null ? null : header.value();
        if (named != null) {
            if (nameLength(named) != named.length) {
                throw BadRecordException.undecodable(
                        "the header " + WireForm.HEADER_NAME + " holds neither a schema id nor a GUID");
            }
            input.reset(value, 0);
            return plan(named, named.length);
        }
        int length = nameLength(value);
        if (length < 0) {
            throw BadRecordException.undecodable(
                    value.length > 0 && value[0] == '{'
                            ? "the value looks like JSON, not Avro in the Confluent wire format"
                            : "the value does not start with the byte 0 and a schema id");
        }
        input.reset(value, length);
        return plan(value, length);
    }

    private static int nameLength(byte[] bytes) {
        if (bytes.length >= WireForm.ID_LENGTH && bytes[0] == WireForm.ID_MARK) {
            return WireForm.ID_LENGTH;
        }
        return bytes.length >= WireForm.GUID_LENGTH && bytes[0] == WireForm.GUID_MARK ? WireForm.GUID_LENGTH : -1;
    }

    private P plan(byte[] bytes, int length) {
        int slot = bytes[length - 1] & (SLOTS - 1);
        Entry<P> entry = slots.get(slot);
        if (entry == null || !Arrays.equals(entry.name, 0, entry.name.length, bytes, 0, length)) {
            byte[] name = Arrays.copyOf(bytes, length);
            entry = new Entry<>(name, planner.apply(fetch(ByteBuffer.wrap(name))));
            slots.set(slot, entry);
        }
        return entry.plan;
    }

    private Schema fetch(ByteBuffer name) {
        boolean byId = name.get() == WireForm.ID_MARK;
        int id = byId ? name.getInt() : 0;
        UUID guid = byId ? null : new UUID(name.getLong(), name.getLong());
        String label = guid == null ? "id " + id : "GUID " + guid;
        try {
            return (guid == null ? registry.byId(id) : registry.byGuid(guid))
                    .orElseThrow(() -> new BadRecordException(
                            Reason.UNKNOWN_SCHEMA, "the registry has no schema with the " + label));
        } catch (RegistryException e) {
            throw BadRecordException.incompatible("schema " + label + ": " + e.getMessage());
        }
    }
}
