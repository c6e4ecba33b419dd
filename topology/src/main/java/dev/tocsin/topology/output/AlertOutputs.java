package dev.tocsin.topology.output;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.series.Alert;
import dev.tocsin.schemas.registry.SchemaRegistry;
import dev.tocsin.schemas.wire.AvroSerde;
import dev.tocsin.topology.config.TopicSettings;
import dev.tocsin.topology.format.AlertRecords;
import java.util.ArrayList;
import java.util.List;

/** Writes an alert for the Avro topic and for each formatted one. After it is made, it needs no registry. */
@Internal
public final class AlertOutputs {
    private final TopicSettings topics;
    private final AvroSerde<dev.tocsin.schemas.Alert> avro;

    public AlertOutputs(TopicSettings topics, SchemaRegistry registry) {
        this.topics = topics;
        this.avro = new AvroSerde<>(registry, dev.tocsin.schemas.Alert.class);
        avro.prepare(topics.alerts());
    }

    public List<OutputRecord> encode(Alert alert, List<String> techniques) {
        List<OutputRecord> values = new ArrayList<>();
        values.add(OutputRecord.to(
                topics.alerts(), avro.encode(topics.alerts(), null, AlertRecords.toAvro(alert, techniques))));
        topics.formatted()
                .forEach((format, topic) -> values.add(
                        OutputRecord.to(topic, format.format(alert, techniques).getBytes(UTF_8))));
        return values;
    }
}
