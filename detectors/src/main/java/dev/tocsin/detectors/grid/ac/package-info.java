/** What the DC model leaves out: the AC equations, a power flow, and the model error that a series learns. */
@NullMarked
package dev.tocsin.detectors.grid.ac;

import org.jspecify.annotations.NullMarked;
