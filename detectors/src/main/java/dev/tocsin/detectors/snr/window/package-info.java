/** The paper's six jamming detectors, which compare a short window with a long one. */
@NullMarked
package dev.tocsin.detectors.snr.window;

import org.jspecify.annotations.NullMarked;
