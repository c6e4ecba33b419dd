/** Named, checked settings: one definition serves as a flag, a configuration key and a library argument. */
@NullMarked
package dev.tocsin.detectors.settings;

import org.jspecify.annotations.NullMarked;
