package dev.tocsin.topology;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tocsin.detectors.series.Alert;
import dev.tocsin.schemas.registry.SchemaRegistry;
import dev.tocsin.schemas.wire.AvroSerde;
import dev.tocsin.topology.config.TopicSettings;
import dev.tocsin.topology.format.AlertRecords;
import java.util.ArrayList;
import java.util.List;

/** Writes an alert for the Avro topic and for each formatted one. After it is made, it needs no registry. */
final class AlertOutputs {
    private final TopicSettings topics;
    private final AvroSerde<dev.tocsin.schemas.Alert> avro;

    AlertOutputs(TopicSettings topics, SchemaRegistry registry) {
        this.topics = topics;
        this.avro = new AvroSerde<>(registry, dev.tocsin.schemas.Alert.class);
        avro.prepare(topics.alerts());
    }

    List<Outgoing> encode(Alert alert, List<String> techniques) {
        List<Outgoing> values = new ArrayList<>();
        values.add(Outgoing.to(
                topics.alerts(), avro.encode(topics.alerts(), null, AlertRecords.toAvro(alert, techniques))));
        topics.formatted()
                .forEach((format, topic) -> values.add(
                        Outgoing.to(topic, format.format(alert, techniques).getBytes(UTF_8))));
        return values;
    }
}
