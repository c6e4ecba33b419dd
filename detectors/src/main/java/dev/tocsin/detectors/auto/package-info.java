/** The released entry point of the packet-rate default, which is in {@code rate.auto}. */
@NullMarked
package dev.tocsin.detectors.auto;

import org.jspecify.annotations.NullMarked;
