/** Puts a table's rows in time order in bounded memory, and gathers a long table's rows into samples. */
@NullMarked
package dev.tocsin.traces.table.sort;

import org.jspecify.annotations.NullMarked;
