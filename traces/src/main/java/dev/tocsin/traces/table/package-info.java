/** Reads measurements and labels from tables as people save them, and writes them as clean CSV. */
@NullMarked
package dev.tocsin.traces.table;

import org.jspecify.annotations.NullMarked;
