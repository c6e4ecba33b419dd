/** Simulates Wi-Fi links under a jammer. */
@NullMarked
package dev.tocsin.traces.snr;

import org.jspecify.annotations.NullMarked;
