package dev.tocsin.topology.processor;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.series.Refusal;
import dev.tocsin.topology.config.MonitorConfig;
import dev.tocsin.topology.output.DeadLetters;
import dev.tocsin.topology.output.OutputRecord;
import dev.tocsin.topology.repartition.RepartitionRecord;
import java.util.function.BiConsumer;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;

/** What a task does with the measurements that pass the screen. It lives from the task's start to its close. */
interface MeasurementStage {
    void accept(String key, Sample sample, long nowMillis);

    default void close() {}

    @FunctionalInterface
    interface Factory {
        /** {@code refusals} takes a monitor's refusal of the record being processed. */
        MeasurementStage open(
                ProcessorContext<byte[], OutputRecord> context, BiConsumer<MonitorConfig, Refusal> refusals);
    }

    /** Sends each measurement on under its own key, to be repartitioned. */
    static Factory rekey(ProcessorDependencies wiring) {
        return (context, refusals) -> {
            DeadLetters letters = new DeadLetters(wiring, context);
            return (key, sample, nowMillis) -> context.forward(new Record<>(
                    key.getBytes(UTF_8),
                    OutputRecord.to(null, RepartitionRecord.encode(sample, letters.origin())),
                    nowMillis));
        };
    }
}
