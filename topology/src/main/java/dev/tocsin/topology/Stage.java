package dev.tocsin.topology;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.series.Refusal;
import dev.tocsin.topology.config.MonitorConfig;
import java.util.function.BiConsumer;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;

/** What a task does with the measurements that pass the screen. It lives from the task's start to its close. */
interface Stage {
    void accept(String key, Sample sample, long nowMillis);

    default void close() {}

    @FunctionalInterface
    interface Factory {
        /** {@code refusals} takes a monitor's refusal of the record being processed. */
        Stage open(ProcessorContext<byte[], Outgoing> context, BiConsumer<MonitorConfig, Refusal> refusals);
    }

    /** Sends each measurement on under its own key, to be repartitioned. */
    static Factory rekey(Wiring wiring) {
        return (context, refusals) -> {
            DeadLetters letters = new DeadLetters(wiring, context);
            return (key, sample, nowMillis) -> context.forward(new Record<>(
                    key.getBytes(UTF_8), Outgoing.to(null, Rekeyed.encode(sample, letters.origin())), nowMillis));
        };
    }
}
