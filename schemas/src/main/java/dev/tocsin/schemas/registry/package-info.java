/** A client of the Confluent Schema Registry API. */
@NullMarked
package dev.tocsin.schemas.registry;

import org.jspecify.annotations.NullMarked;
