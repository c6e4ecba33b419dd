/** Runs a monitor over traces with no broker. */
@NullMarked
package dev.tocsin.cli.backtest;

import org.jspecify.annotations.NullMarked;
