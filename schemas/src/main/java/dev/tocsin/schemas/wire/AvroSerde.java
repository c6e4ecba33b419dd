package dev.tocsin.schemas.wire;

import dev.tocsin.schemas.PacketRate;
import dev.tocsin.schemas.registry.RegistryException;
import dev.tocsin.schemas.registry.RegistryUnavailableException;
import dev.tocsin.schemas.registry.SchemaId;
import dev.tocsin.schemas.registry.SchemaRegistry;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.avro.Schema;
import org.apache.avro.io.EncoderFactory;
import org.apache.avro.specific.SpecificData;
import org.apache.avro.specific.SpecificDatumWriter;
import org.apache.avro.specific.SpecificRecord;
import org.apache.avro.util.ClassSecurityValidator;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serializer;
import org.jspecify.annotations.Nullable;

/**
 * A Kafka serde for the values of Tocsin's topics. It reads both forms of the wire format and any compatible writer
 * schema, and gives every text and map key as a {@code String}. Safe for use by many threads.
 *
 * <p>Reading throws {@link BadRecordException} or {@link RegistryUnavailableException}. Writing throws the latter or
 * {@link RegistryException}. As everywhere in Kafka, null stands for null.
 *
 * @param <T> one of the classes in {@code dev.tocsin.schemas}
 */
public final class AvroSerde<T extends SpecificRecord> implements Serde<T> {
    private static final String GENERATED = PacketRate.class.getPackageName();

    static {
        ClassSecurityValidator.setGlobal(ClassSecurityValidator.composite(
                ClassSecurityValidator.getGlobal(),
                type -> type.getPackageName().equals(GENERATED) && SpecificRecord.class.isAssignableFrom(type)));
    }

    private final SchemaRegistry registry;
    private final Class<T> type;
    private final WireForm form;
    private final Schema schema;
    private final SpecificDatumWriter<T> writer;
    private final GenericDecoder decoder;
    private final Map<String, SchemaId> idsByTopic = new ConcurrentHashMap<>();

    /** A serde that writes the prefix form. */
    public AvroSerde(SchemaRegistry registry, Class<T> type) {
        this(registry, type, WireForm.PREFIX);
    }

    public AvroSerde(SchemaRegistry registry, Class<T> type, WireForm form) {
        if (!type.getPackageName().equals(GENERATED)) {
            throw new IllegalArgumentException(type.getName() + " is not one of the records in " + GENERATED);
        }
        this.registry = registry;
        this.type = type;
        this.form = form;
        this.schema = newRecord(type).getSchema();
        this.writer = new SpecificDatumWriter<>(schema, SpecificData.getForClass(type));
        this.decoder = new GenericDecoder(registry);
    }

    /** Registers the schema for a topic, or looks it up, now. After that, writing to the topic needs no registry. */
    public SchemaId prepare(String topic) {
        SchemaId id = idsByTopic.get(topic);
        if (id == null) {
            id = registry.idOf(SchemaRegistry.subjectOf(topic), schema);
            idsByTopic.put(topic, id);
        }
        return id;
    }

    /** Writes a value, and removes any schema header that came with the headers. Without headers it writes a prefix. */
    public byte[] encode(String topic, @Nullable Headers headers, T value) {
        SchemaId id = prepare(topic);
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        if (headers != null && headers.lastHeader(WireForm.HEADER_NAME) != null) {
            headers.remove(WireForm.HEADER_NAME);
        }
        if (form == WireForm.HEADER && headers != null) {
            UUID guid = id.guid();
            headers.add(WireForm.HEADER_NAME, guid == null ? WireForm.bytesOf(id.id()) : WireForm.bytesOf(guid));
        } else {
            out.writeBytes(WireForm.bytesOf(id.id()));
        }
        try {
            writer.write(value, EncoderFactory.get().directBinaryEncoder(out, null));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return out.toByteArray();
    }

    /** Reads a value. Unlike the {@link #deserializer}, this takes null for a bad record. */
    public T decode(@Nullable Headers headers, byte @Nullable [] bytes) {
        T value = newRecord(type);
        synchronized (decoder) {
            SchemaResolver.fill(value, decoder.decode(headers, bytes));
        }
        return value;
    }

    @Override
    public Serializer<T> serializer() {
        return new Serializer<>() {
            @Override
            public byte @Nullable [] serialize(String topic, @Nullable T value) {
                return serialize(topic, null, value);
            }

            @Override
            public byte @Nullable [] serialize(String topic, @Nullable Headers headers, @Nullable T value) {
                return value == null ? null : encode(topic, headers, value);
            }
        };
    }

    @Override
    public Deserializer<T> deserializer() {
        return new Deserializer<>() {
            @Override
            public @Nullable T deserialize(String topic, byte @Nullable [] bytes) {
                return deserialize(topic, null, bytes);
            }

            @Override
            public @Nullable T deserialize(String topic, @Nullable Headers headers, byte @Nullable [] bytes) {
                return bytes == null ? null : decode(headers, bytes);
            }
        };
    }

    private static <T> T newRecord(Class<T> type) {
        try {
            return type.getConstructor().newInstance();
        } catch (ReflectiveOperationException e) {
            throw new IllegalArgumentException(type.getName() + " is not a generated Avro class", e);
        }
    }
}
