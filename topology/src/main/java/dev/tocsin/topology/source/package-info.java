/** Reads measurements out of other systems' records, by naming their fields. */
@NullMarked
package dev.tocsin.topology.source;

import org.jspecify.annotations.NullMarked;
