package dev.tocsin.topology;

import org.apache.kafka.common.utils.Bytes;
import org.jspecify.annotations.Nullable;

/**
 * A value on its way out of a processor.
 *
 * @param topic where it goes; null for a measurement on its way to be repartitioned
 */
record Outgoing(@Nullable String topic, @Nullable Bytes value) {
    static Outgoing to(@Nullable String topic, byte @Nullable [] value) {
        return new Outgoing(topic, Bytes.wrap(value));
    }

    byte @Nullable [] bytes() {
        return value == null ? null : value.get();
    }
}
