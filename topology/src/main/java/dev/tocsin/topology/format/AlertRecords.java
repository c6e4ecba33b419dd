package dev.tocsin.topology.format;

import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Kind;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Names;
import dev.tocsin.detectors.Severity;
import dev.tocsin.detectors.series.Alert;
import java.util.List;

/** Converts between an alert and its record on the alert topic. */
public final class AlertRecords {
    private AlertRecords() {}

    /** The record of an alert, with the usual ATT&amp;CK techniques of its kind. */
    public static dev.tocsin.schemas.Alert toAvro(Alert alert) {
        return toAvro(alert, List.of());
    }

    /** The record of an alert, with the monitor's own ATT&amp;CK techniques unless there are none. */
    public static dev.tocsin.schemas.Alert toAvro(Alert alert, List<String> techniques) {
        var record = new dev.tocsin.schemas.Alert();
        record.setId(alert.id());
        record.setIncident(alert.incident());
        record.setState(alert.state().name());
        record.setMonitor(alert.monitor());
        record.setKind(alert.kind().id());
        record.setKey(alert.key());
        record.setDetector(alert.detector());
        record.setTime(Micros.toInstant(alert.timeMicros()));
        record.setOnset(Micros.toInstant(alert.onsetMicros()));
        record.setStatistic(alert.statistic());
        record.setThreshold(alert.threshold());
        record.setObserved(alert.observed());
        record.setExpected(alert.expected());
        record.setUnit(alert.kind().unit());
        record.setChannels(List.copyOf(alert.channels()));
        record.setSeverity(alert.severity().name());
        record.setCause(alert.cause());
        record.setMessage(alert.message());
        record.setTechniques(List.copyOf(AttackTechniques.of(alert.kind(), techniques)));
        return record;
    }

    /**
     * The alert in a record.
     *
     * @throws InputException if its state, kind or severity is one that this release does not know
     */
    public static Alert fromAvro(dev.tocsin.schemas.Alert record) {
        return new Alert(
                record.getId().toString(),
                record.getIncident().toString(),
                Names.choose("state", record.getState().toString(), List.of(Alert.State.values()), Alert.State::name),
                record.getMonitor().toString(),
                Kind.of(record.getKind().toString()),
                record.getKey().toString(),
                record.getDetector().toString(),
                Micros.of(record.getTime()),
                Micros.of(record.getOnset()),
                record.getStatistic(),
                record.getThreshold(),
                record.getObserved(),
                record.getExpected(),
                strings(record.getChannels()),
                Names.choose("severity", record.getSeverity().toString(), List.of(Severity.values()), Severity::name),
                record.getCause().toString(),
                record.getMessage().toString());
    }

    /** The ATT&amp;CK techniques in a record, to pass to {@link AlertFormat#format(Alert, List)}. */
    public static List<String> techniques(dev.tocsin.schemas.Alert record) {
        return strings(record.getTechniques());
    }

    private static List<String> strings(List<CharSequence> texts) {
        return texts.stream().map(CharSequence::toString).toList();
    }
}
