/** Simulates packet rates, with and without attacks. */
@NullMarked
package dev.tocsin.traces.rate;

import org.jspecify.annotations.NullMarked;
