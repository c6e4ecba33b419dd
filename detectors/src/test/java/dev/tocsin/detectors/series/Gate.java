package dev.tocsin.detectors.series;

import dev.tocsin.detectors.Detector;
import dev.tocsin.detectors.DetectorType;
import dev.tocsin.detectors.Evidence;
import dev.tocsin.detectors.Finding;
import dev.tocsin.detectors.Fingerprint;
import dev.tocsin.detectors.IncidentRules;
import dev.tocsin.detectors.Kind;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Model;
import dev.tocsin.detectors.Resources;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.Severity;
import dev.tocsin.detectors.Verdict;
import dev.tocsin.detectors.settings.Setting;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.detectors.settings.Shared;
import dev.tocsin.detectors.state.Fields;
import dev.tocsin.detectors.state.PagedDoubles;
import dev.tocsin.detectors.state.Pages;
import java.time.Duration;
import java.util.List;

/** A detector whose verdicts a test can dictate: it learns for two samples, then alarms 100 above its level. */
final class Gate implements Detector {
    /** The value whose alarm needs an incident of its own. */
    static final double SUPERSEDING = 7777;

    private static final Setting<String> MODEL = Shared.MODEL;

    private final PagedDoubles level;
    private int samples;
    private long time;
    private double value;

    private Gate(Pages pages) {
        level = pages.doubles(1);
    }

    static Monitor monitor(String... settings) {
        return monitor(Kind.PACKET_RATE, Input.MEASUREMENTS, settings);
    }

    static Monitor monitor(Kind kind, Input input, String... settings) {
        DetectorType type = new DetectorType(
                kind,
                "gate",
                "",
                List.of(MODEL),
                (given, resources) -> new Model() {
                    @Override
                    public Detector newDetector(Pages pages, long seed) {
                        return new Gate(pages);
                    }

                    @Override
                    public Fingerprint fingerprint() {
                        return Fingerprint.of(given.get(MODEL, ""));
                    }

                    @Override
                    public IncidentRules incidentRules() {
                        return new IncidentRules(3, Duration.ZERO, Duration.ofMinutes(1));
                    }
                },
                null);
        return Monitor.of("gate", type, input, Settings.of(settings), Resources.NONE);
    }

    @Override
    public Verdict observe(Sample sample) {
        time = sample.timeMicros();
        value = sample.value();
        double excess = value - level.get(0);
        return ++samples <= 2
                ? Verdict.LEARNING
                : excess >= 100 ? Verdict.ALARM : excess >= 50 ? Verdict.UNSETTLED : Verdict.NORMAL;
    }

    @Override
    public Evidence evidence() {
        return new Evidence(value - level.get(0), 100, value, level.get(0), 0, 50);
    }

    @Override
    public Severity severity() {
        return value >= 1000 ? Severity.HIGH : Severity.LOW;
    }

    @Override
    public Finding finding() {
        return new Finding("rise", time - Micros.SECOND, List.of(), "It rose.");
    }

    @Override
    public boolean supersedes() {
        return value == SUPERSEDING;
    }

    @Override
    public void acceptAsNormal() {
        level.set(0, value);
    }

    @Override
    public void transfer(Fields fields) {
        samples = fields.of(samples);
    }
}
