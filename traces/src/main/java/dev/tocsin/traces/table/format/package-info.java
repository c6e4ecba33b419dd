/** Recognises a table's encoding, format and header, and cuts it into rows. */
@NullMarked
package dev.tocsin.traces.table.format;

import org.jspecify.annotations.NullMarked;
