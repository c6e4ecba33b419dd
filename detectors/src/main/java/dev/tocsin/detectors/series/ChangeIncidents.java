package dev.tocsin.detectors.series;

import dev.tocsin.detectors.Detector;
import dev.tocsin.detectors.Evidence;
import dev.tocsin.detectors.IncidentRules;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.Severity;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.Verdict;
import dev.tocsin.detectors.state.Fields;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Runs a series' detector and groups its alarms into incidents. */
final class ChangeIncidents {
    private static final Evidence NO_EVIDENCE = new Evidence(0, 0, 0, 0, 0, 0);

    private final Monitor monitor;
    private final Detector detector;
    private final IncidentLifecycle incident;

    private long samples;
    private Verdict verdict = Verdict.LEARNING;
    private int quietSamples;
    private long quietSinceMicros;
    /** The latest evidence, or null while the detector can still be asked for it. */
    private @Nullable Evidence evidence = NO_EVIDENCE;

    ChangeIncidents(Monitor monitor, String key, Detector detector) {
        this.monitor = monitor;
        this.detector = detector;
        this.incident = new IncidentLifecycle(monitor, key, "change");
    }

    void judge(Sample sample, SeriesListener listener) {
        verdict = detector.observe(sample);
        evidence = verdict == Verdict.LEARNING ? NO_EVIDENCE : null;
        samples++;
        listener.judged(sample, verdict, detector);
        long time = sample.timeMicros();
        if (verdict == Verdict.ALARM) {
            alarm(time, listener);
        }
        if (incident.isOpen() && verdict == Verdict.NORMAL) {
            recover(time, listener);
        } else if (incident.isOpen() && verdict != Verdict.LEARNING) {
            persist(time, listener);
        }
    }

    private void alarm(long time, SeriesListener listener) {
        if (detector.supersedes()) {
            abandon(
                    time,
                    "superseded",
                    "Closed because a graver change has begun, which has its own incident.",
                    listener);
        }
        Severity severity = detector.severity();
        if (!incident.isOpen()) {
            listener.alert(incident.open(time, monitor.type().name(), severity, evidence(), detector.finding()));
        } else if (severity.compareTo(incident.severity()) > 0) {
            listener.alert(incident.escalate(time, severity, evidence(), detector.finding()));
        }
        if (listener.wantsEveryAlarm()) {
            listener.alert(incident.alarm(time, samples, severity, evidence(), detector.finding()));
        }
    }

    private void recover(long time, SeriesListener listener) {
        IncidentRules rules = monitor.rules();
        quietSinceMicros = quietSamples == 0 ? time : quietSinceMicros;
        quietSamples = Math.min(quietSamples + 1, Integer.MAX_VALUE - 1);
        if (quietSamples >= rules.quietSamples() && time - quietSinceMicros >= Micros.of(rules.quietTime())) {
            listener.alert(incident.close(
                    time,
                    evidence(),
                    "recovered",
                    "Back to normal" + level() + " after about "
                            + Text.seconds(Micros.toSeconds(quietSinceMicros - incident.onsetMicros())) + "."));
        }
    }

    private void persist(long time, SeriesListener listener) {
        quietSamples = 0;
        Duration limit = monitor.rules().newNormalAfter();
        long lasted = time - incident.openedMicros();
        if (limit != null && lasted >= Micros.of(limit)) {
            listener.alert(incident.close(
                    time,
                    evidence(),
                    "new-normal",
                    "The change has lasted "
                            + Text.seconds(Micros.toSeconds(lasted)) + " and is taken as the new normal" + level()
                            + "; check that it was intended."));
            detector.acceptAsNormal();
        }
    }

    private String level() {
        return monitor.kind().isScalar()
                ? " at " + Text.number(evidence().observed()) + " "
                        + monitor.kind().unit()
                : "";
    }

    /** Closes an open incident for a reason that is not the series' own doing. */
    void abandon(long time, String cause, String message, SeriesListener listener) {
        if (incident.isOpen()) {
            listener.alert(incident.close(time, evidence(), cause, message));
        }
    }

    /** Forgets what was counted under another model. */
    void restart() {
        samples = 0;
        verdict = Verdict.LEARNING;
    }

    Evidence evidence() {
        Evidence known = evidence;
        if (known == null) {
            known = detector.evidence();
            evidence = known;
        }
        return known;
    }

    Detector detector() {
        return detector;
    }

    IncidentLifecycle incident() {
        return incident;
    }

    long samples() {
        return samples;
    }

    Verdict verdict() {
        return verdict;
    }

    void transfer(Fields fields) {
        samples = fields.of(samples);
        verdict = Verdict.valueOf(fields.of(verdict.name()));
        quietSamples = fields.of(quietSamples);
        quietSinceMicros = fields.of(quietSinceMicros);
        Evidence last = evidence();
        evidence = new Evidence(
                fields.of(last.statistic()),
                fields.of(last.threshold()),
                fields.of(last.observed()),
                fields.of(last.expected()),
                fields.of(last.low()),
                fields.of(last.high()));
        incident.transfer(fields);
    }
}
