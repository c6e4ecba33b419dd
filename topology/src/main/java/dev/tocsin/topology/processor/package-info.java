/** The Kafka Streams topology and its processor. */
@NullMarked
package dev.tocsin.topology.processor;

import org.jspecify.annotations.NullMarked;
