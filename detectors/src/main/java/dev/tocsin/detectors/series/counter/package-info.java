/** Turns readings of cumulative counters into rates. */
@NullMarked
package dev.tocsin.detectors.series.counter;

import org.jspecify.annotations.NullMarked;
