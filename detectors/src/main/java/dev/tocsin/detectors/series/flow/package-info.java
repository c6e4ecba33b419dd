/** Turns flow records into rates. */
@NullMarked
package dev.tocsin.detectors.series.flow;

import org.jspecify.annotations.NullMarked;
