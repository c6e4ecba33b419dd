/** One class for each command. A command parses, calls and prints. */
@NullMarked
package dev.tocsin.cli.command;

import org.jspecify.annotations.NullMarked;
