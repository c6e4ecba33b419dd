/** Reads pcap and pcapng captures as packet rates or as the SNR of Wi-Fi frames. */
@NullMarked
package dev.tocsin.traces.capture;

import org.jspecify.annotations.NullMarked;
