package dev.tocsin.topology.output;

import dev.tocsin.detectors.Internal;
import org.apache.kafka.common.utils.Bytes;
import org.jspecify.annotations.Nullable;

/**
 * A value on its way out of a processor.
 *
 * @param topic where it goes; null for a measurement on its way to be repartitioned
 */
@Internal
public record OutputRecord(@Nullable String topic, @Nullable Bytes value) {
    public static OutputRecord to(@Nullable String topic, byte @Nullable [] value) {
        return new OutputRecord(topic, Bytes.wrap(value));
    }

    public byte @Nullable [] bytes() {
        return value == null ? null : value.get();
    }
}
