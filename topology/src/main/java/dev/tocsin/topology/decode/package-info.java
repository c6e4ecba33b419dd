/** Finds the measurements in a Kafka record. */
@NullMarked
package dev.tocsin.topology.decode;

import org.jspecify.annotations.NullMarked;
