/** The files that commands read and write. */
@NullMarked
package dev.tocsin.cli.files;

import org.jspecify.annotations.NullMarked;
