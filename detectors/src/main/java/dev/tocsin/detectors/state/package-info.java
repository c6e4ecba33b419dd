/** A series' state as bytes: fields that are saved together, and arrays that are saved a changed page at a time. */
@NullMarked
package dev.tocsin.detectors.state;

import org.jspecify.annotations.NullMarked;
