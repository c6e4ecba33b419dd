/** Reads numbers as people write them. */
@NullMarked
package dev.tocsin.traces.table.number;

import org.jspecify.annotations.NullMarked;
