/** The process's streams, progress bar, shutdown and exit status. */
@NullMarked
package dev.tocsin.cli.process;

import org.jspecify.annotations.NullMarked;
