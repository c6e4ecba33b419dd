/** A real Kafka broker inside the process, for trying Tocsin and for small sites. */
@NullMarked
package dev.tocsin.cli.embedded;

import org.jspecify.annotations.NullMarked;
