/** The default packet-rate detector, which learns each series by itself. */
@NullMarked
package dev.tocsin.detectors.rate.auto;

import org.jspecify.annotations.NullMarked;
