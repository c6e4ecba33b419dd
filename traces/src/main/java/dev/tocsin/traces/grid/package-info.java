/** The grid kind's model files, fitter and simulator. */
@NullMarked
package dev.tocsin.traces.grid;

import org.jspecify.annotations.NullMarked;
