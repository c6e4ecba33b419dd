/** Keeps series in a Kafka Streams store: live objects in a bounded cache, with every change written inside the transaction. */
@NullMarked
package dev.tocsin.topology.store;

import org.jspecify.annotations.NullMarked;
