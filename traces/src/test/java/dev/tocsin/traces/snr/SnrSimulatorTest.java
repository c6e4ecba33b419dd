package dev.tocsin.traces.snr;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.tocsin.detectors.Kind;
import dev.tocsin.detectors.Resources;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.series.Alert;
import dev.tocsin.detectors.series.Monitor;
import dev.tocsin.detectors.series.Series;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.traces.Label;
import dev.tocsin.traces.MeasurementSink;
import dev.tocsin.traces.Simulator;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SnrSimulatorTest {
    private record Frame(String key, long timeMicros, double snr) {}

    private record Trace(List<Frame> frames, List<Label> labels) {
        static Trace of(long seed, Settings settings) {
            List<Frame> frames = new ArrayList<>();
            MeasurementSink sink = (key, sample) -> frames.add(new Frame(key, sample.timeMicros(), sample.value()));
            return new Trace(frames, new SnrSimulator().simulate(settings, Resources.NONE, seed, 0, sink));
        }

        static Trace of(String... settings) {
            return of(1, Settings.of("duration", "150s").and(Settings.of(settings)));
        }

        boolean isJammed(Frame frame) {
            return labels.stream()
                    .anyMatch(l -> l.startMicros() <= frame.timeMicros() && frame.timeMicros() < l.endMicros());
        }
    }

    @Test
    void theSeedDecidesTheTrace() {
        Settings settings = Settings.of("duration", "10s", "keys", "3");
        assertThat(Trace.of(1, settings)).isEqualTo(Trace.of(1, settings)).isNotEqualTo(Trace.of(2, settings));
        assertThat(Trace.of(1, settings).frames())
                .extracting(Frame::timeMicros)
                .isSorted()
                .hasSizeBetween(2700, 3300);
    }

    @ParameterizedTest
    @CsvSource({"near, 16.0", "far, 5.0"})
    void theJammerCostsSnrInsideItsLabelsAndNowhereElse(String attack, double meanLossDb) {
        Trace jammed = Trace.of("attack", attack);
        List<Frame> clean = Trace.of("attack", "none").frames();
        assertThat(jammed.labels())
                .containsExactly(
                        new Label("link-1", 30_000_000, 60_000_000), new Label("link-1", 90_000_000, 120_000_000));
        Map<Boolean, DoubleSummaryStatistics> loss = IntStream.range(0, clean.size())
                .boxed()
                .collect(Collectors.partitioningBy(
                        i -> jammed.isJammed(clean.get(i)),
                        Collectors.summarizingDouble(
                                i -> clean.get(i).snr() - jammed.frames().get(i).snr())));
        assertThat(loss.get(true).getAverage()).isCloseTo(meanLossDb, within(0.4));
        assertThat(loss.get(false).getMax()).isZero();
    }

    @Test
    void aBlackoutLetsNoFrameThrough() {
        Trace trace = Trace.of("attack", "blackout");
        assertThat(trace.frames()).isNotEmpty().noneMatch(trace::isJammed);
    }

    @Test
    void anAttackThatCannotHappenIsRefused() {
        assertThatThrownBy(() -> Trace.of("attack-at", "1h")).hasMessageContaining("before the end");
        assertThatThrownBy(() -> Trace.of("attack-every", "30s")).hasMessageContaining("longer than attack-for");
    }

    @Test
    void theDefaultFindsAFarJammerOnACrowdedLink() {
        Trace trace = Trace.of("attack", "far", "fading", "crowded", "interval", "20ms", "duration", "10m");
        Series series = new Series(Monitor.of("test", Kind.SNR, Settings.NONE, Resources.NONE), "link-1");
        List<Alert> alerts = new ArrayList<>();
        trace.frames().forEach(frame -> series.accept(new Sample().set(frame.timeMicros(), frame.snr()), alerts::add));
        alerts.removeIf(alert -> alert.state() != Alert.State.OPENED);
        assertThat(trace.labels())
                .hasSizeGreaterThanOrEqualTo(8)
                .allMatch(label -> alerts.stream()
                        .anyMatch(alert ->
                                label.startMicros() <= alert.timeMicros() && alert.timeMicros() < label.endMicros()));
        assertThat(alerts).hasSizeLessThanOrEqualTo(trace.labels().size() + 2);
    }

    @Test
    void theDemoOpensOneIncidentAndClosesIt() {
        Simulator.Demo demo = new SnrSimulator().demo();
        Series series = new Series(Monitor.of("demo", Kind.SNR, demo.monitor(), Resources.NONE), "link-1");
        List<Alert> alerts = new ArrayList<>();
        Trace.of(1, demo.trace())
                .frames()
                .forEach(frame -> series.accept(new Sample().set(frame.timeMicros(), frame.snr()), alerts::add));
        assertThat(alerts)
                .extracting(Alert::state)
                .filteredOn(state -> state != Alert.State.UPDATED)
                .containsExactly(Alert.State.OPENED, Alert.State.CLOSED);
    }
}
