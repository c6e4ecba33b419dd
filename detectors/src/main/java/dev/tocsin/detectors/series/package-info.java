/** Runs one series from sample to alert: order, counters, detection, incidents and silence. */
@NullMarked
package dev.tocsin.detectors.series;

import org.jspecify.annotations.NullMarked;
