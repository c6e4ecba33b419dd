/** Reads MATPOWER case files, by running the small part of MATLAB that they use. */
@NullMarked
package dev.tocsin.traces.grid.matpower;

import org.jspecify.annotations.NullMarked;
