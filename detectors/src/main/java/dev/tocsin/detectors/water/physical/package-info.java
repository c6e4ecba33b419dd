/** The parity-space tests of a plant whose matrices are known. */
@NullMarked
package dev.tocsin.detectors.water.physical;

import org.jspecify.annotations.NullMarked;
