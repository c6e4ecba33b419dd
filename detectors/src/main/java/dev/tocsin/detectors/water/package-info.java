/** Detectors of short covert attacks on a water system. */
@NullMarked
package dev.tocsin.detectors.water;

import org.jspecify.annotations.NullMarked;
