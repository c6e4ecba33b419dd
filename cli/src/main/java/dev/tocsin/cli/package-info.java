/** The command line. Each command parses, calls and prints. */
@NullMarked
package dev.tocsin.cli;

import org.jspecify.annotations.NullMarked;
