package dev.tocsin.traces.scoring;

import dev.tocsin.detectors.Detector;
import dev.tocsin.detectors.DetectorType;
import dev.tocsin.detectors.Evidence;
import dev.tocsin.detectors.Finding;
import dev.tocsin.detectors.Fingerprint;
import dev.tocsin.detectors.IncidentRules;
import dev.tocsin.detectors.Kind;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Model;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.Severity;
import dev.tocsin.detectors.Verdict;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.detectors.settings.Shared;
import dev.tocsin.detectors.state.Fields;
import dev.tocsin.detectors.state.Pages;
import dev.tocsin.traces.Label;
import java.time.Duration;
import java.util.List;

/** A detector for tests. It learns for ten samples, then alarms at any value of at least its threshold, 10 by default. */
final class Limit implements Model {
    static final DetectorType TYPE = new DetectorType(
            Kind.PACKET_RATE,
            "limit",
            "",
            List.of(Shared.THRESHOLD, Shared.FALSE_ALARM_EVERY),
            (settings, resources) -> new Limit(settings),
            null);

    private final double threshold;

    private Limit(Settings settings) {
        Shared.budget(settings);
        threshold = settings.get(Shared.THRESHOLD, 10.0);
        if (threshold < 1) {
            throw Shared.THRESHOLD.error("must be at least 1");
        }
    }

    @Override
    public Detector newDetector(Pages pages, long seed) {
        return new Detector() {
            private int seen;
            private double value;

            @Override
            public Verdict observe(Sample sample) {
                value = sample.value(sample.size() - 1);
                return ++seen <= 10 ? Verdict.LEARNING : value >= threshold ? Verdict.ALARM : Verdict.NORMAL;
            }

            @Override
            public Evidence evidence() {
                return new Evidence(value, threshold, value, 0, 0, threshold);
            }

            @Override
            public Severity severity() {
                return Severity.ofSigmas(value / threshold);
            }

            @Override
            public Finding finding() {
                return new Finding("rise", 0, List.of(), "Too high.");
            }

            @Override
            public void transfer(Fields fields) {}
        };
    }

    @Override
    public Fingerprint fingerprint() {
        return Fingerprint.of("limit");
    }

    @Override
    public IncidentRules incidentRules() {
        return new IncidentRules(3, Duration.ZERO, null);
    }

    static Label label(String key, long fromSecond, long toSecond) {
        return new Label(key, fromSecond * Micros.SECOND, toSecond * Micros.SECOND);
    }
}
