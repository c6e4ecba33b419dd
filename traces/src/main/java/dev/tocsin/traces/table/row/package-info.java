/** A table's rows and cells, in any format. */
@NullMarked
package dev.tocsin.traces.table.row;

import org.jspecify.annotations.NullMarked;
