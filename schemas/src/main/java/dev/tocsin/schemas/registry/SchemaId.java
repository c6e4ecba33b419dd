package dev.tocsin.schemas.registry;

import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * What a registry calls a schema.
 *
 * @param guid null where the registry has no GUIDs, as before Confluent's version 8
 */
public record SchemaId(int id, @Nullable UUID guid) {}
