/** Reads and writes Avro records in the Confluent wire format. */
@NullMarked
package dev.tocsin.schemas.wire;

import org.jspecify.annotations.NullMarked;
