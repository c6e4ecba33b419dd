package dev.tocsin.topology.repartition;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tocsin.detectors.Channels;
import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.series.Input;
import dev.tocsin.detectors.series.Refusal;
import dev.tocsin.detectors.series.flow.FlowRecord;
import dev.tocsin.detectors.state.Fields;
import dev.tocsin.detectors.state.StateException;
import dev.tocsin.topology.config.MonitorConfig;
import dev.tocsin.topology.decode.RecordDecoder;
import dev.tocsin.topology.output.DeadLetters;
import dev.tocsin.topology.source.Target;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.kafka.streams.processor.api.Record;

/**
 * A measurement on a repartition topic, under the key that its fields gave it. Big-endian:
 *
 * <pre>
 * format (1) | origin's partition (4), offset (8) | time (8) | channel names | values (8 each)
 * </pre>
 */
@Internal
public final class RepartitionRecord implements RecordDecoder {
    private static final byte FORMAT = 1;
    private static final int TIME_AT = 1 + Integer.BYTES + Long.BYTES;
    private static final String WHAT = "a record on the repartition topic";

    private final String sourceTopic;
    private final boolean flows;
    private final Sample sample = new Sample();
    private int partition;
    private long offset;

    public RepartitionRecord(MonitorConfig monitor) {
        this.sourceTopic = monitor.topic();
        this.flows = monitor.monitor().input() == Input.FLOWS;
    }

    static long timeOf(byte[] value) {
        StateException.requireKnown(WHAT, value[0], FORMAT);
        return ByteBuffer.wrap(value).getLong(TIME_AT);
    }

    public static byte[] encode(Sample sample, DeadLetters.Origin origin) {
        return Fields.save(FORMAT, fields -> {
            fields.of(FORMAT);
            fields.of(origin.partition());
            fields.of(origin.offset());
            fields.of(sample.timeMicros());
            fields.of(sample.channels().names());
            IntStream.range(0, sample.size()).forEach(i -> fields.of(sample.value(i)));
        });
    }

    @Override
    public void decode(Record<byte[], byte[]> record, Target target) {
        Fields.load(FORMAT, record.value(), fields -> {
            StateException.requireKnown(WHAT, fields.of(FORMAT), FORMAT);
            partition = fields.of(partition);
            offset = fields.of(offset);
            long time = fields.of(0L);
            List<String> names = fields.of(List.of());
            double[] values = new double[Math.max(1, names.size())];
            fields.each(values);
            if (names.isEmpty()) {
                sample.set(time, values[0]);
            } else {
                sample.set(
                        time, names.equals(sample.channels().names()) ? sample.channels() : Channels.of(names), values);
            }
        });
        if (flows == FlowRecord.isFlow(sample)) {
            target.measurement(null, sample);
        } else {
            target.refuse(new Refusal(
                    Refusal.INVALID_VALUE,
                    "it was read before the monitor changed between flow records and measurements"));
        }
    }

    /** The original bytes are not carried along, so the dead letter holds the measurement as JSON and points to them. */
    @Override
    public Letter letter(Record<byte[], byte[]> record, Supplier<DeadLetters.Origin> read) {
        ObjectNode json = JsonNodeFactory.instance.objectNode().put("time", Text.time(sample.timeMicros()));
        List<String> names = sample.channels().names();
        ObjectNode values = names.isEmpty() ? json : json.putObject("values");
        int shown = FlowRecord.isFlow(sample) ? Math.min(FlowRecord.PLAIN_CHANNELS, sample.size()) : sample.size();
        IntStream.range(0, shown).forEach(i -> values.put(names.isEmpty() ? "value" : names.get(i), sample.value(i)));
        return new Letter(
                record.withValue(json.toString().getBytes(UTF_8)),
                new DeadLetters.Origin(sourceTopic, partition, offset));
    }
}
