/** The {@code demo} command. */
@NullMarked
package dev.tocsin.cli.demo;

import org.jspecify.annotations.NullMarked;
