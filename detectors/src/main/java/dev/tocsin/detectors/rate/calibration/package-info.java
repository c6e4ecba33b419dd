/** What {@code calibrate} says of CUSUM and the Shiryaev-Roberts procedures. */
@NullMarked
package dev.tocsin.detectors.rate.calibration;

import org.jspecify.annotations.NullMarked;
