/** The records that the pipeline writes: alerts and dead letters. */
@NullMarked
package dev.tocsin.topology.output;

import org.jspecify.annotations.NullMarked;
