/** Detectors of false data injected into a power grid's meters. */
@NullMarked
package dev.tocsin.detectors.grid;

import org.jspecify.annotations.NullMarked;
