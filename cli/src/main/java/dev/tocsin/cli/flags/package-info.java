/** Groups of flags that commands share. */
@NullMarked
package dev.tocsin.cli.flags;

import org.jspecify.annotations.NullMarked;
