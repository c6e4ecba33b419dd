package dev.tocsin.detectors.series.clock;

import dev.tocsin.detectors.Detector;
import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.Verdict;
import dev.tocsin.detectors.series.Alert;
import dev.tocsin.detectors.series.InputWarning;
import dev.tocsin.detectors.series.SeriesListener;

/** Puts what a detector reports on its inner clock back on the clock of the series' records. */
@Internal
public record RestampingListener(ClockGuard clock, SeriesListener listener) implements SeriesListener {
    @Override
    public void alert(Alert alert) {
        long time = clock.stampOf(alert.timeMicros());
        listener.alert(new Alert(
                alert.id(),
                alert.incident(),
                alert.state(),
                alert.monitor(),
                alert.kind(),
                alert.key(),
                alert.detector(),
                time,
                Math.min(time, clock.stampOf(alert.onsetMicros())),
                alert.statistic(),
                alert.threshold(),
                alert.observed(),
                alert.expected(),
                alert.channels(),
                alert.severity(),
                alert.cause(),
                alert.message()));
    }

    @Override
    public void judged(Sample sample, Verdict verdict, Detector detector) {
        long inner = sample.timeMicros();
        listener.judged(sample.at(clock.stampOf(inner)), verdict, detector);
        sample.at(inner);
    }

    @Override
    public void warn(InputWarning warning) {
        listener.warn(warning);
    }

    @Override
    public boolean wantsEveryAlarm() {
        return listener.wantsEveryAlarm();
    }
}
