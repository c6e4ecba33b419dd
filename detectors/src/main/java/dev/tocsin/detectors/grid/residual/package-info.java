/** From a grid's readings to normalised residuals: by state estimation on a model, or by a learned covariance. */
@NullMarked
package dev.tocsin.detectors.grid.residual;

import org.jspecify.annotations.NullMarked;
