/** Scores a backtest against labelled attacks, at one threshold or over a range of them. */
@NullMarked
package dev.tocsin.traces.scoring;

import org.jspecify.annotations.NullMarked;
