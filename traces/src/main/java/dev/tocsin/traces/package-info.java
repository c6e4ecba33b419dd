/** Traces outside Kafka: reading them, simulating them and fitting models to them. */
@NullMarked
package dev.tocsin.traces;

import org.jspecify.annotations.NullMarked;
