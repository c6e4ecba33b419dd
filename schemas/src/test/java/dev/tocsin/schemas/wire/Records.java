package dev.tocsin.schemas.wire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tocsin.schemas.registry.MemoryRegistry;
import dev.tocsin.schemas.wire.BadRecordException.Reason;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.StringJoiner;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.io.EncoderFactory;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;

/** Writes records as an outside producer would: in its own schema, with Avro's own writer. */
final class Records {
    static final String MICROS = "{'type':'long','logicalType':'timestamp-micros'}";

    final MemoryRegistry registry = new MemoryRegistry();

    /** A record schema from names and types in turn, in JSON with single quotes. */
    static Schema schema(String... namesAndTypes) {
        StringJoiner fields =
                new StringJoiner(",", "{'type':'record','name':'Theirs','namespace':'org.example','fields':[", "]}");
        for (int i = 0; i < namesAndTypes.length; i += 2) {
            fields.add("{'name':'" + namesAndTypes[i] + "','type':" + namesAndTypes[i + 1] + "}");
        }
        return new Schema.Parser().parse(fields.toString().replace('\'', '"'));
    }

    static GenericData.Record record(Schema schema, Object... values) {
        GenericData.Record record = new GenericData.Record(schema);
        for (int i = 0; i < values.length; i++) {
            record.put(i, values[i]);
        }
        return record;
    }

    byte[] write(Schema schema, Object... values) {
        return writeDatum(schema, record(schema, values));
    }

    byte[] writeDatum(Schema schema, Object datum) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        try {
            new GenericDatumWriter<>(schema).write(datum, EncoderFactory.get().directBinaryEncoder(out, null));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return prefixed(schema, out.toByteArray());
    }

    byte[] hex(Schema schema, String payload) {
        return prefixed(schema, HexFormat.of().parseHex(payload.replace(" ", "")));
    }

    byte[] prefixed(Schema schema, byte[] payload) {
        return ByteBuffer.allocate(5 + payload.length)
                .put((byte) 0)
                .putInt(registry.idOf("theirs", schema).id())
                .put(payload)
                .array();
    }

    static void assertBad(Reason reason, String words, ThrowingCallable read) {
        assertThatThrownBy(read)
                .isInstanceOfSatisfying(
                        BadRecordException.class, e -> assertThat(e.reason()).isEqualTo(reason))
                .hasMessageContaining(words);
    }
}
