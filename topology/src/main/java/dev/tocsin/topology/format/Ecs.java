package dev.tocsin.topology.format;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tocsin.detectors.Severity;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.series.Alert;
import java.util.List;
import java.util.Locale;

/** An alert in the Elastic Common Schema 9. What ECS has no field for goes under {@code tocsin}. */
final class Ecs {
    private Ecs() {}

    static String format(Alert alert, List<String> techniques) {
        ObjectNode json = AlertJson.object()
                .put("@timestamp", Text.time(alert.timeMicros()))
                .put("message", alert.message());
        json.putObject("ecs").put("version", "9.0.0");
        ObjectNode event = json.putObject("event")
                .put("kind", "alert")
                .put("id", alert.id())
                .put("action", alert.state().name().toLowerCase(Locale.ROOT))
                .put("reason", alert.cause())
                .put("severity", severity(alert.severity()))
                .put("start", Text.time(alert.onsetMicros()))
                .put("module", "tocsin")
                .put("dataset", "tocsin.alerts");
        if (alert.state() == Alert.State.CLOSED) {
            event.put("end", Text.time(alert.timeMicros()));
        }
        event.putArray("category").add("intrusion_detection");
        event.putArray("type").add("info");
        json.putObject("rule")
                .put("name", alert.monitor())
                .put("category", alert.kind().id())
                .put("ruleset", alert.detector());
        json.putObject("observer")
                .put("vendor", ProductIdentity.NAME)
                .put("product", ProductIdentity.NAME)
                .put("version", ProductIdentity.VERSION)
                .put("type", "ids");
        putTechniques(json.putObject("threat").put("framework", "MITRE ATT&CK").putObject("technique"), techniques);
        AlertJson.putEvidence(
                json.putObject("tocsin")
                        .put("incident", alert.incident())
                        .put("key", alert.key())
                        .put("severity", alert.severity().name()),
                alert);
        return AlertJson.write(json);
    }

    private static void putTechniques(ObjectNode technique, List<String> ids) {
        List<String> parents =
                ids.stream().map(AttackTechniques::parent).distinct().toList();
        parents.forEach(technique.putArray("id")::add);
        List<String> names = parents.stream()
                .flatMap(id -> AttackTechniques.name(id).stream())
                .toList();
        if (names.size() == parents.size()) {
            names.forEach(technique.putArray("name")::add);
        }
        List<String> subtechniques =
                ids.stream().filter(id -> !parents.contains(id)).toList();
        if (!subtechniques.isEmpty()) {
            subtechniques.forEach(technique.putObject("subtechnique").putArray("id")::add);
        }
    }

    /** The numbers that Elastic Security gives its own four severities. */
    private static int severity(Severity severity) {
        return switch (severity) {
            case LOW -> 21;
            case MEDIUM -> 47;
            case HIGH -> 73;
            case CRITICAL -> 99;
        };
    }
}
