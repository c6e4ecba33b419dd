/** Puts one series' records in time order. */
@NullMarked
package dev.tocsin.detectors.series.order;

import org.jspecify.annotations.NullMarked;
