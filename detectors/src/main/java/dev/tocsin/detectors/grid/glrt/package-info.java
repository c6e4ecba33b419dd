/** The GLRT for added noise of unknown covariance, and its simulated thresholds. */
@NullMarked
package dev.tocsin.detectors.grid.glrt;

import org.jspecify.annotations.NullMarked;
