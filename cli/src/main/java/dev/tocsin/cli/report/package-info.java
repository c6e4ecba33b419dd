/** Writes a backtest, or a calibration's trade-off, as one self-contained HTML page. */
@NullMarked
package dev.tocsin.cli.report;

import org.jspecify.annotations.NullMarked;
