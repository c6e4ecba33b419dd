/** Runs CUSUM or a Shiryaev-Roberts procedure on one series. */
@NullMarked
package dev.tocsin.detectors.rate.procedure;

import org.jspecify.annotations.NullMarked;
