/** Detectors of changes in a packet rate. This package registers the four procedures of the paper. */
@NullMarked
package dev.tocsin.detectors.rate;

import org.jspecify.annotations.NullMarked;
