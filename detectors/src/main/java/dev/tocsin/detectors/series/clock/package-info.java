/** Decides which of a series' time stamps to believe, and follows its clock when that steps. */
@NullMarked
package dev.tocsin.detectors.series.clock;

import org.jspecify.annotations.NullMarked;
