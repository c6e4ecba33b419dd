/** Learns parity relations and their limits from history. */
@NullMarked
package dev.tocsin.detectors.water.learned.fit;

import org.jspecify.annotations.NullMarked;
