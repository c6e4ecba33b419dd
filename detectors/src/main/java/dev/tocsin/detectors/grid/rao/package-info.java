/** The CUSUM of the Rao statistic. */
@NullMarked
package dev.tocsin.detectors.grid.rao;

import org.jspecify.annotations.NullMarked;
