package dev.tocsin.topology.format;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.series.Alert;
import java.io.UncheckedIOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Tocsin's own JSON form of an alert, and the way that every JSON format is written. */
final class AlertJson {
    private static final JsonMapper MAPPER =
            JsonMapper.builder().enable(JsonWriteFeature.ESCAPE_NON_ASCII).build();

    private AlertJson() {}

    static String format(Alert alert, List<String> techniques) {
        ObjectNode json = object().put("id", alert.id())
                .put("incident", alert.incident())
                .put("state", alert.state().name())
                .put("monitor", alert.monitor())
                .put("kind", alert.kind().id())
                .put("key", alert.key())
                .put("detector", alert.detector())
                .put("time", Text.time(alert.timeMicros()))
                .put("onset", Text.time(alert.onsetMicros()));
        putEvidence(json, alert);
        json.put("severity", alert.severity().name())
                .put("cause", alert.cause())
                .put("message", alert.message());
        techniques.forEach(json.putArray("techniques")::add);
        return write(json);
    }

    /** JSON has no NaN and no infinity, so such a number is null. */
    static void putEvidence(ObjectNode json, Alert alert) {
        json.put("statistic", finite(alert.statistic()))
                .put("threshold", finite(alert.threshold()))
                .put("observed", finite(alert.observed()))
                .put("expected", finite(alert.expected()))
                .put("unit", alert.kind().unit());
        alert.channels().forEach(json.putArray("channels")::add);
    }

    static ObjectNode object() {
        return MAPPER.createObjectNode();
    }

    /** One line of printable ASCII, so that no terminal or line splitter finds anything to act on. */
    static String write(ObjectNode json) {
        try {
            return MAPPER.writeValueAsString(json).replace("\u007f", "\\u007F");
        } catch (JsonProcessingException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static @Nullable Double finite(double value) {
        return Double.isFinite(value) ? value : null;
    }
}
