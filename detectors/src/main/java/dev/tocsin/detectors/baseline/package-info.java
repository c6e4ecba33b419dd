/** The parts of a self-tuning detector of one number: robust estimates, statistics, and limits that heed the series' own history. */
@NullMarked
package dev.tocsin.detectors.baseline;

import org.jspecify.annotations.NullMarked;
