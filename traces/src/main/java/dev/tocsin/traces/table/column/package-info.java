/** Gives each of a table's columns its role. */
@NullMarked
package dev.tocsin.traces.table.column;

import org.jspecify.annotations.NullMarked;
