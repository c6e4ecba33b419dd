package dev.tocsin.topology.format;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tocsin.detectors.Severity;
import dev.tocsin.detectors.series.Alert;
import java.util.List;

/** An alert as a Detection Finding of the Open Cybersecurity Schema Framework 1.8. The incident is the finding. */
final class Ocsf {
    private static final int DETECTION_FINDING = 2004;

    /** A value of one of OCSF's enumerations. */
    private record Term(int id, String caption) {}

    private Ocsf() {}

    static String format(Alert alert, List<String> techniques) {
        boolean closed = alert.state() == Alert.State.CLOSED;
        long time = Math.floorDiv(alert.timeMicros(), 1000);
        long onset = Math.floorDiv(alert.onsetMicros(), 1000);
        Term activity = activity(alert.state());
        Term severity = severity(alert.severity());
        Term status = closed ? new Term(4, "Resolved") : new Term(1, "New");
        ObjectNode event = AlertJson.object()
                .put("class_uid", DETECTION_FINDING)
                .put("class_name", "Detection Finding")
                .put("category_uid", 2)
                .put("category_name", "Findings")
                .put("activity_id", activity.id())
                .put("activity_name", activity.caption())
                .put("type_uid", DETECTION_FINDING * 100 + activity.id())
                .put("time", time)
                .put("start_time", onset)
                .put("end_time", time)
                .put("severity_id", severity.id())
                .put("severity", severity.caption())
                .put("status_id", status.id())
                .put("status", status.caption())
                .put("status_detail", alert.cause())
                .put("is_alert", !closed)
                .put("message", alert.message());
        event.putObject("metadata")
                .put("version", "1.8.0")
                .put("uid", alert.id())
                .put("correlation_uid", alert.incident())
                .putObject("product")
                .put("name", ProductIdentity.NAME)
                .put("vendor_name", ProductIdentity.NAME)
                .put("version", ProductIdentity.VERSION);
        ObjectNode finding = event.putObject("finding_info")
                .put("uid", alert.incident())
                .put("title", ProductIdentity.title(alert))
                .put("first_seen_time", onset);
        finding.putObject("analytic")
                .put("name", alert.monitor())
                .put("category", alert.kind().id())
                .put("algorithm", alert.detector())
                .put("type_id", 3)
                .put("type", "Statistical");
        ArrayNode attacks = finding.putArray("attacks");
        techniques.forEach(technique -> putAttack(attacks.addObject(), technique));
        event.putArray("resources").addObject().put("name", alert.key()).put("type", "series");
        AlertJson.putEvidence(event.putObject("unmapped"), alert);
        return AlertJson.write(event);
    }

    private static void putAttack(ObjectNode attack, String id) {
        String parent = AttackTechniques.parent(id);
        ObjectNode technique = attack.putObject("technique").put("uid", parent);
        AttackTechniques.name(parent).ifPresent(name -> technique.put("name", name));
        if (!parent.equals(id)) {
            attack.putObject("sub_technique").put("uid", id);
        }
    }

    private static Term activity(Alert.State state) {
        return switch (state) {
            case OPENED -> new Term(1, "Create");
            case UPDATED -> new Term(2, "Update");
            case CLOSED -> new Term(3, "Close");
            case ALARM -> new Term(99, "Alarm");
        };
    }

    private static Term severity(Severity severity) {
        return switch (severity) {
            case LOW -> new Term(2, "Low");
            case MEDIUM -> new Term(3, "Medium");
            case HIGH -> new Term(4, "High");
            case CRITICAL -> new Term(5, "Critical");
        };
    }
}
