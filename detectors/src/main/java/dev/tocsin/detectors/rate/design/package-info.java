/** Solves a procedure's integral equations for the threshold and head start that meet a budget. */
@NullMarked
package dev.tocsin.detectors.rate.design;

import org.jspecify.annotations.NullMarked;
