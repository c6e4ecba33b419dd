package dev.tocsin.schemas.registry;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.apache.avro.Schema;

/** A registry in memory that accepts every schema, for tests of code that reads or writes records. */
public final class MemoryRegistry implements SchemaRegistry {
    private final List<String> texts = new ArrayList<>();
    private final List<Schema> schemas = new ArrayList<>();
    private final Map<UUID, Schema> byGuid = new HashMap<>();

    @Override
    public synchronized Optional<Schema> byId(int id) {
        return id >= 1 && id <= schemas.size() ? Optional.of(schemas.get(id - 1)) : Optional.empty();
    }

    @Override
    public synchronized Optional<Schema> byGuid(UUID guid) {
        return Optional.ofNullable(byGuid.get(guid));
    }

    @Override
    public synchronized SchemaId idOf(String subject, Schema schema) {
        String text = schema.toString();
        UUID guid = UUID.nameUUIDFromBytes(text.getBytes(UTF_8));
        if (byGuid.putIfAbsent(guid, schema) == null) {
            texts.add(text);
            schemas.add(schema);
        }
        return new SchemaId(texts.indexOf(text) + 1, guid);
    }
}
