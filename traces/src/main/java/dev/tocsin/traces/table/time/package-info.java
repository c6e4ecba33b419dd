/** Reads a table's time columns, settling date order and local clocks from all of its rows. */
@NullMarked
package dev.tocsin.traces.table.time;

import org.jspecify.annotations.NullMarked;
