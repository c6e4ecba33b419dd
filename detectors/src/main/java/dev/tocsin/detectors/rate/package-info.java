/** The procedures of Polunchenko, Tartakovsky and Mukhopadhyay for packet rates, and their calibration. */
@NullMarked
package dev.tocsin.detectors.rate;

import org.jspecify.annotations.NullMarked;
