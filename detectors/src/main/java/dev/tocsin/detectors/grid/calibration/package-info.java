/** What the grid's calibrators share: their set-up, and the laws of a CUSUM and of χ². */
@NullMarked
package dev.tocsin.detectors.grid.calibration;

import org.jspecify.annotations.NullMarked;
