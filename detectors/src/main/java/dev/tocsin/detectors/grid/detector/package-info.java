/** What all grid detectors share: from a sample to a test, a verdict and the meters to blame. */
@NullMarked
package dev.tocsin.detectors.grid.detector;

import org.jspecify.annotations.NullMarked;
