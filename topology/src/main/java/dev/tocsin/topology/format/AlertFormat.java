package dev.tocsin.topology.format;

import dev.tocsin.detectors.Names;
import dev.tocsin.detectors.series.Alert;
import java.util.List;
import java.util.Locale;

/** The ways to write an alert as text. Each gives exactly one line, whatever the key and channel names hold. */
public enum AlertFormat {
    /** For people. */
    TEXT,
    /** Tocsin's own fields. */
    JSON,
    /** A Detection Finding of the Open Cybersecurity Schema Framework. */
    OCSF,
    /** The Elastic Common Schema. */
    ECS,
    /** ArcSight's Common Event Format. */
    CEF;

    /** The format with this name in flags and configuration files. */
    public static AlertFormat of(String id) {
        return Names.choose("format", id, List.of(values()), AlertFormat::id);
    }

    public String id() {
        return name().toLowerCase(Locale.ROOT);
    }

    /** Whether a line is a JSON object. */
    public boolean isJson() {
        return this != TEXT && this != CEF;
    }

    /** One line, without its line break, with the usual ATT&amp;CK techniques of the alert's kind. */
    public String format(Alert alert) {
        return format(alert, List.of());
    }

    /** One line, without its line break, with the monitor's own ATT&amp;CK techniques unless there are none. */
    public String format(Alert alert, List<String> techniques) {
        List<String> chosen = AttackTechniques.of(alert.kind(), techniques);
        return switch (this) {
            case TEXT -> TextLine.format(alert);
            case JSON -> AlertJson.format(alert, chosen);
            case OCSF -> Ocsf.format(alert, chosen);
            case ECS -> Ecs.format(alert, chosen);
            case CEF -> Cef.format(alert, chosen);
        };
    }
}
