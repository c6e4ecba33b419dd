/** The Kafka Streams topology: decode, order, detect and raise, with bad input going to the dead letters. */
@NullMarked
package dev.tocsin.topology;

import org.jspecify.annotations.NullMarked;
