/** Reads, writes and groups IP addresses, with no look-up. */
@NullMarked
package dev.tocsin.detectors.address;

import org.jspecify.annotations.NullMarked;
