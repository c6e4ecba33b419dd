/** Jamming detectors on the SNR of a Wi-Fi link. */
@NullMarked
package dev.tocsin.detectors.snr;

import org.jspecify.annotations.NullMarked;
