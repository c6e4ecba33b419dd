package dev.tocsin.detectors.snr.window;

import dev.tocsin.detectors.Detector;
import dev.tocsin.detectors.Evidence;
import dev.tocsin.detectors.Finding;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.Severity;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.Verdict;
import dev.tocsin.detectors.snr.Decibels;
import dev.tocsin.detectors.snr.auto.AutoSnrDetector;
import dev.tocsin.detectors.state.Fields;
import dev.tocsin.detectors.state.Pages;
import java.util.List;

/**
 * The six detectors of Fragkiadakis, Siris and Petroulakis, "Anomaly-Based Intrusion Detection Algorithms for Wireless
 * Networks", section 4. With Z from {@link ShortLongWindows}, a simple detector alarms when Z ≥ h. A cumulative one keeps
 * y = max(0, y + Z - a), which is what their (4) means, alarms when y ≥ h, and then starts again from zero.
 *
 * <p>The long window takes in the jammed frames, so the alarms stop while the jammer is still on. The verdict stays
 * unsettled until SNR is back, which keeps one spell of jamming one incident.
 */
final class WindowDetector implements Detector {
    private final WindowModel model;
    private final int warmUp;
    private final ShortLongWindows windows;
    private final DriftAndThreshold tuning;

    private long frames;
    private double sum;
    private long onsetMicros;

    /** Whether the statistic has been raised since {@code onsetMicros}. */
    private boolean raised;

    private double statistic;
    private double threshold;

    WindowDetector(WindowModel model, Pages pages) {
        this.model = model;
        this.warmUp = model.warmUp();
        this.windows = new ShortLongWindows(model.metric(), model.shortWindow(), model.longWindow(), pages);
        this.tuning = new DriftAndThreshold(model, pages);
    }

    @Override
    public Verdict observe(Sample sample) {
        long time = sample.timeMicros();
        double metric = windows.add(sample.value());
        if (++frames <= warmUp) {
            if (frames >= model.shortWindow()) {
                tuning.learn(time, metric, windows.recentDb(), false);
            }
            return Verdict.LEARNING;
        }
        threshold = tuning.threshold();
        statistic = model.cumulative() ? Math.max(0, sum + metric - tuning.drift()) : metric;
        boolean alarm = statistic >= threshold;
        sum = model.cumulative() && !alarm ? statistic : 0;
        onsetMicros = raised ? onsetMicros : time;
        raised = alarm || sum > 0;
        tuning.learn(time, metric, windows.recentDb(), alarm);
        return alarm ? Verdict.ALARM : tuning.isStillLow() ? Verdict.UNSETTLED : Verdict.NORMAL;
    }

    @Override
    public Evidence evidence() {
        double level = tuning.levelDb();
        double margin = 3 * tuning.spreadDb();
        return model.metric() == WindowMetric.MAX_MIN
                ? new Evidence(statistic, threshold, windows.recentDb(), level, level - margin, level + margin)
                : new Evidence(
                        statistic, threshold, windows.observedDb(), windows.usualDb(), level - margin, level + margin);
    }

    @Override
    public Severity severity() {
        return Decibels.severityOfLoss(Math.abs(windows.observedDb() - windows.usualDb()));
    }

    @Override
    public Finding finding() {
        String observed = Decibels.text(windows.observedDb());
        String usual = Decibels.text(windows.usualDb());
        String what = switch (model.metric()) {
            case MIN -> "SNR fell as low as " + observed + ", where the mean is " + usual;
            case MAX_MIN -> "SNR swung over a range of " + observed + ", where " + usual + " is usual";
            case AVG -> "SNR averaged " + observed + ", where " + usual + " is usual";
        };
        return new Finding(
                model.metric() == WindowMetric.MAX_MIN ? "swing" : "drop",
                onsetMicros,
                List.of(),
                "In the last " + Text.count(model.shortWindow(), "frame") + " " + what + AutoSnrDetector.ADVICE);
    }

    @Override
    public void transfer(Fields fields) {
        windows.transfer(fields);
        tuning.transfer(fields);
        frames = fields.of(frames);
        sum = fields.of(sum);
        onsetMicros = fields.of(onsetMicros);
        raised = fields.of(raised);
    }
}
