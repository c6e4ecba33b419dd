package dev.tocsin.schemas.wire;

import dev.tocsin.schemas.registry.RegistryUnavailableException;
import dev.tocsin.schemas.registry.SchemaRegistry;
import java.io.IOException;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.generic.GenericRecord;
import org.apache.kafka.common.header.Headers;
import org.jspecify.annotations.Nullable;

/**
 * Reads a record in the schema it was written with. For one thread. Logical types are not converted: a timestamp is a
 * {@code Long}, and its field's schema tells the unit. No class that a schema names is ever loaded.
 */
public final class GenericDecoder {
    private final WriterSchemas<GenericDatumReader<Object>> writers;
    private final AvroInput input = new AvroInput();

    public GenericDecoder(SchemaRegistry registry) {
        // The fast reader obeys a schema's java-class property.
        GenericData model = new GenericData().setFastReaderEnabled(false);
        writers = new WriterSchemas<>(registry, writer -> new GenericDatumReader<>(writer, writer, model));
    }

    /**
     * Reads one record.
     *
     * @throws BadRecordException if the record will never be readable
     * @throws RegistryUnavailableException if it may be readable later
     */
    public GenericRecord decode(@Nullable Headers headers, byte @Nullable [] bytes) {
        GenericDatumReader<Object> reader = writers.open(headers, bytes, input);
        Schema writer = reader.getSchema();
        var decoder = input.checked(writer);
        Object datum;
        try {
            datum = reader.read(null, decoder);
        } catch (IOException | RuntimeException e) {
            throw BadRecordException.undecodable("Avro cannot read the value: " + e.getMessage());
        }
        if (datum instanceof GenericRecord record) {
            return record;
        }
        throw datum == null
                ? BadRecordException.isNull("the record")
                : BadRecordException.incompatible("the schema " + writer.getFullName() + " is not a record");
    }
}
