/** The entry point of the command line, and its log. */
@NullMarked
package dev.tocsin.cli;

import org.jspecify.annotations.NullMarked;
