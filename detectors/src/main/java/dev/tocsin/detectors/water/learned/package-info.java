/** The tests of parity relations that were learned from a plant's history. */
@NullMarked
package dev.tocsin.detectors.water.learned;

import org.jspecify.annotations.NullMarked;
