/** The default detector for packet rates, which learns each series and holds a budget on real traffic. */
@NullMarked
package dev.tocsin.detectors.auto;

import org.jspecify.annotations.NullMarked;
