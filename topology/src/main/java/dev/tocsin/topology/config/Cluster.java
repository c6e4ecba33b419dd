package dev.tocsin.topology.config;

import dev.tocsin.schemas.registry.RegistrySettings;

/** Everything that a client of the pipeline needs to know: the brokers, the registry and the topics. */
public record Cluster(KafkaSettings kafka, RegistrySettings registry, TopicSettings topics) {}
