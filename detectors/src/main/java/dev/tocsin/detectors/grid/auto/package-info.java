/** The default grid detector: the other tests under one budget, with learned noise. */
@NullMarked
package dev.tocsin.detectors.grid.auto;

import org.jspecify.annotations.NullMarked;
