/** Reads written and numeric times, the same way for files and for topics. */
@NullMarked
package dev.tocsin.detectors.time;

import org.jspecify.annotations.NullMarked;
