/** A CUSUM on each meter's normalised residual. */
@NullMarked
package dev.tocsin.detectors.grid.meter;

import org.jspecify.annotations.NullMarked;
