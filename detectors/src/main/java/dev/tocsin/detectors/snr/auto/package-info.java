/** The default jamming detector, which learns each link by itself. */
@NullMarked
package dev.tocsin.detectors.snr.auto;

import org.jspecify.annotations.NullMarked;
