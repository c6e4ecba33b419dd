package dev.tocsin.detectors.series.flow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tocsin.detectors.Kind;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Resources;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.Severity;
import dev.tocsin.detectors.series.Alert;
import dev.tocsin.detectors.series.Input;
import dev.tocsin.detectors.series.Monitor;
import dev.tocsin.detectors.series.Series;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.detectors.state.Fields;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Exporters with drawn timeouts, bins and sampling, over a known true rate. */
class ExportersTest {
    private static final Monitor MONITOR = Monitor.of(
            "flows",
            Monitor.typeOf(Kind.PACKET_RATE, Settings.NONE),
            Input.FLOWS,
            Settings.of("false-alarm-every", "1y"),
            Resources.NONE);

    @Property(tries = 100, seed = "1", shrinking = ShrinkingMode.OFF)
    void theRatesMatchTheTrueRate(@ForAll long seed) {
        Exporter exporter = Exporter.draw(seed);
        int seconds = 3600 + 20 * exporter.period();
        List<Sample> rates = new ArrayList<>();
        FlowRate intake = new FlowRate(120 * Micros.SECOND, 10 * Micros.SECOND);
        for (Sample record : exporter.records(seconds, 0, 0)) {
            assertThat(intake.accept(record, rate -> rates.add(rate.copy()))).isNull();
        }
        // Until each flow has been exported once, no one can know of it.
        rates.removeIf(rate -> Exporter.second(rate.timeMicros()) <= exporter.period() + 15);

        double samples = exporter.rate() / exporter.sampling() * exporter.step();
        assertThat(rates.size())
                .as("%s", exporter)
                .isGreaterThan((seconds - 3 * exporter.period() - 200) / exporter.step());
        assertThat(rates).as("%s", exporter).allSatisfy(rate -> {
            assertThat(rate.value() / exporter.rate()).isCloseTo(1, within(5.5 / Math.sqrt(samples) + 0.02));
            assertThat(rate.quantum() * exporter.step() / exporter.sampling()).isCloseTo(1, within(0.11));
        });
        assertThat(rates.stream().mapToDouble(Sample::value).average().orElseThrow() / exporter.rate())
                .as("%s", exporter)
                .isCloseTo(1, within(4 / Math.sqrt(samples * rates.size()) + 0.005));
    }

    @Property(tries = 100, seed = "2", shrinking = ShrinkingMode.OFF)
    void noExporterOpensAnIncidentAndATenfoldFloodAlwaysDoes(@ForAll long seed) {
        Exporter exporter = Exporter.draw(seed);
        int from = Math.max(300 * exporter.step(), 20 * exporter.period()) + Math.floorMod(seed, 300);
        int to = from + Math.max(600, 2 * exporter.period());
        List<Alert> alerts = new ArrayList<>();
        Series series = new Series(MONITOR, "192.0.2.1");
        exporter.records(to + 3600 + 20 * exporter.period(), from, to)
                .forEach(record -> series.accept(record, alerts::add));

        alerts.removeIf(alert -> alert.state() == Alert.State.UPDATED);
        assertThat(alerts.stream().map(Alert::cause).collect(Collectors.joining(" ")))
                .as("%s %s", exporter, alerts)
                .isEqualTo("rise recovered");
        assertThat(Exporter.second(alerts.get(0).timeMicros()) - from)
                .as("%s", exporter)
                .isBetween((double) -exporter.period(), 120.0 + 2 * exporter.period());
    }

    @ParameterizedTest
    @CsvSource({"60, 6, 10", "60, 2, 100", "300, 30, 10", "300, 9, 10", "300, 9, 100", "1800, 60, 100"})
    void aFloodThatStartsLateInALongRecordIsOneIncident(int timeout, int flooded, int times) {
        SplittableRandom random = new SplittableRandom(1);
        List<Alert> alerts = new ArrayList<>();
        Series series = new Series(MONITOR, "192.0.2.1");
        for (int record = 1; record <= 210; record++) {
            double seconds = timeout + (times - 1) * (record < 200 ? 0 : record == 200 ? flooded : timeout);
            double packets = 1000 * seconds * random.nextGaussian(1, 0.01);
            alerts.removeIf(alert -> Exporter.second(alert.timeMicros()) < 199 * timeout);
            series.accept(Exporter.flow(record * timeout, timeout, packets, 1, FlowTiming.SPAN), alerts::add);
        }

        assertThat(alerts)
                .extracting(Alert::incident)
                .containsOnly(alerts.get(0).incident());
        assertThat(alerts).extracting(Alert::timeMicros).isSorted();
        assertThat(alerts.get(alerts.size() - 1).severity()).isEqualTo(Severity.CRITICAL);
    }

    @Property(tries = 20, seed = "3", shrinking = ShrinkingMode.OFF)
    void restoringAfterAnyRecordChangesNothing(@ForAll long seed) {
        Exporter exporter = Exporter.draw(seed);
        List<String> expected = new ArrayList<>();
        List<String> seen = new ArrayList<>();
        FlowRate steady = new FlowRate(120 * Micros.SECOND, 10 * Micros.SECOND);
        FlowRate restored = new FlowRate(120 * Micros.SECOND, 10 * Micros.SECOND);
        for (Sample record : exporter.records(900 + 5 * exporter.period(), 600, 700)) {
            steady.accept(record, rate -> expected.add(rate.timeMicros() + " " + rate.value() + " " + rate.quantum()));
            restored.accept(record, rate -> seen.add(rate.timeMicros() + " " + rate.value() + " " + rate.quantum()));
            assertThat(restored.atLeast().value()).isEqualTo(steady.atLeast().value());
            byte[] saved = Fields.save(2, restored::transfer);
            restored = new FlowRate(120 * Micros.SECOND, 10 * Micros.SECOND);
            Fields.load(2, saved, restored::transfer);
        }
        assertThat(seen).isNotEmpty().isEqualTo(expected);
    }
}
