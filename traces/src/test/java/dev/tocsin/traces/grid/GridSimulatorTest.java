package dev.tocsin.traces.grid;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.tocsin.detectors.Detector;
import dev.tocsin.detectors.Finding;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Verdict;
import dev.tocsin.detectors.grid.residual.MeterModel;
import dev.tocsin.detectors.grid.residual.ResidualSource;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.traces.Label;
import dev.tocsin.traces.Simulator;
import java.util.Map;
import java.util.NavigableMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class GridSimulatorTest {
    private static final Grids CLEAN = new Grids("duration", "10m", "attack", "none");

    private static Detector auto() {
        return Grids.detector("auto", Grids.VALLEY, Settings.NONE);
    }

    @Test
    void theLoadMovesAndTheReadingsStillFitTheGrid() {
        Grids day = new Grids("duration", "1d", "interval", "1m", "attack", "none");
        assertThat(day.value(4 * 60, "inj_5")).isCloseTo(-120 * 0.85, withinPercentage(15));
        assertThat(day.value(16 * 60, "inj_5")).isCloseTo(-120 * 1.15, withinPercentage(15));
        assertThat(day.value(0, "inj_2")).isCloseTo(0, within(4.0));
        assertThat(day.labels).isEmpty();
        assertThat(day.alarms(auto())).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"bias, 5, 5", "ramp, 0.083, 5"})
    void addsFalseDataExactlyWhereItsLabelSays(String attack, double first, double last) {
        Grids attacked = new Grids("duration", "10m", "attack", attack, "attack-meter", "flow_3_5", "attack-size", "5");
        assertThat(attacked.labels).containsExactly(new Label("grid-1", 360 * Micros.SECOND, 419 * Micros.SECOND));
        Map.of(359, 0.0, 360, first, 419, last, 420, 0.0)
                .forEach((n, mw) -> assertThat(attacked.value(n, "flow_3_5") - CLEAN.value(n, "flow_3_5"))
                        .isCloseTo(mw, within(0.002)));
    }

    @ParameterizedTest
    @ValueSource(strings = {"bias", "ramp", "noise"})
    void everyAttackThatLeavesAResidualIsFound(String attack) {
        NavigableMap<Integer, Finding> alarms = new Grids("duration", "10m", "attack", attack).alarms(auto());
        assertThat(alarms.firstKey()).isBetween(360, 400);
        assertThat(alarms.lastKey()).isLessThan(425);
    }

    /** Readings with a = Hc added are exactly those of another true state, so every statistic is what it would have been. */
    @ParameterizedTest
    @ValueSource(strings = {"auto", "rao-cusum", "meter-cusum", "glrt"})
    void aStealthyAttackIsNotDetected(String name) {
        Settings settings = name.equals("glrt") ? Settings.of("threshold", "80") : Settings.NONE;
        Grids stealthy =
                new Grids("duration", "10m", "attack", "stealthy", "attack-meter", "flow_3_5", "attack-size", "100");
        assertThat(stealthy.value(400, "flow_3_5") - CLEAN.value(400, "flow_3_5"))
                .isCloseTo(100, within(0.002));
        Detector deceived = Grids.detector(name, Grids.VALLEY, settings);
        Detector undisturbed = Grids.detector(name, Grids.VALLEY, settings);
        for (int n = 0; n < 420; n++) {
            Verdict verdict = undisturbed.observe(CLEAN.samples.get(n));
            assertThat(deceived.observe(stealthy.samples.get(n)))
                    .isEqualTo(verdict)
                    .isNotEqualTo(Verdict.ALARM);
        }
        assertThat(deceived.evidence().statistic())
                .isCloseTo(undisturbed.evidence().statistic(), within(0.05));

        Grids plain = new Grids("duration", "10m", "attack-meter", "flow_3_5", "attack-size", "100");
        assertThat(plain.alarms(Grids.detector(name, Grids.VALLEY, settings)).firstKey())
                .isEqualTo(360);
    }

    @Test
    void anAttackOnACriticalMeterIsNotDetected() {
        assertThat(new Grids("duration", "10m", "meters", "flows", "attack-meter", "flow_7_8", "attack-size", "500")
                        .alarms(auto()))
                .isEmpty();
    }

    @Test
    void acReadingsCarryTheirLossesAndAnOpenLineCarriesNothing() {
        Grids ac = new Grids(
                "duration", "100s", "physics", "ac", "meter-noise", "0.001", "attack", "none", "trip", "flow_1_3");
        assertThat(IntStream.rangeClosed(1, 8)
                        .mapToDouble(bus -> ac.value(0, "inj_" + bus))
                        .sum())
                .isBetween(3.0, 10.0);
        assertThat(ac.labels).containsExactly(new Label("grid-1", 30 * Micros.SECOND, 39 * Micros.SECOND));
        assertThat(IntStream.range(0, 100).filter(n -> Math.abs(ac.value(n, "flow_1_3")) < 1))
                .containsExactlyElementsOf(IntStream.range(30, 40).boxed().toList());
    }

    @Test
    void saysWhenTheAcPowerFlowHasNoSolution() {
        assertThatThrownBy(() -> new Grids("physics", "ac", "load", "900%"))
                .hasMessageContaining("lower the setting load");
    }

    @Test
    void writesNoMoreMetersThanCanBeRead() {
        MeterModel.Builder wider = new MeterModel.Builder(1);
        IntStream.rangeClosed(0, ResidualSource.MOST_METERS).forEach(n -> wider.add("m" + n, Map.of(0, 1.0), 0));
        assertThatThrownBy(() -> new Grids(wider.build(), 1, Settings.NONE)).hasMessageContaining("may have 50,000");
    }

    @Test
    void theDemoNamesItsMeter() {
        Simulator.Demo demo = new GridSimulator().demo();
        NavigableMap<Integer, Finding> alarms =
                new Grids(Grids.VALLEY, 1, demo.trace()).alarms(Grids.detector("auto", Grids.VALLEY, demo.monitor()));
        assertThat(alarms.firstKey()).isBetween(480, 483);
        assertThat(alarms.firstEntry().getValue().channels()).containsExactly("flow_3_5");
    }

    @ParameterizedTest
    @CsvSource({
        "attack-meter, flow_5_3, no meter 'flow_5_3'",
        "attack-at, 2h, after the last sample",
        "meter-noise, 0%, above 0%",
        "meter-noise, 1%x, such as 0.5",
        "trip, flow_7_8, would cut off",
        "trip, inj_2, not the flow meter",
        "trip-at, 1m, no line trips",
        "load, 80, not a percentage",
        "impedance-error, 1%, only to ac",
        "meter-noise, inj_*=0, between 1e-9"
    })
    void refusesWhatCannotBeSimulated(String setting, String value, String problem) {
        assertThatThrownBy(() -> new Grids(setting, value))
                .hasMessageStartingWith(setting)
                .hasMessageContaining(problem);
    }
}
