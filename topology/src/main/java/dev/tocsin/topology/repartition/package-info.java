/** Sends a measurement to the task that owns its key, and restores time order there. */
@NullMarked
package dev.tocsin.topology.repartition;

import org.jspecify.annotations.NullMarked;
