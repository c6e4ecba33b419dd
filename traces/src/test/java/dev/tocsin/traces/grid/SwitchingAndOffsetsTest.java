package dev.tocsin.traces.grid;

import static dev.tocsin.traces.grid.AcReadingsTest.RARELY;
import static dev.tocsin.traces.grid.Watched.DAY;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tocsin.detectors.Severity;
import dev.tocsin.detectors.grid.residual.MeterModel;
import dev.tocsin.traces.grid.Watched.Incident;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Faults that last, beside which the rest of the grid must still be watched. */
class SwitchingAndOffsetsTest {
    private static final int OPENS = DAY + 600;
    private static final int CLOSES = OPENS + 240;

    private static Watched tripped(String physics, String noise) {
        return Watched.valley(
                "duration",
                "2d",
                "physics",
                physics,
                "meter-noise",
                noise,
                "trip",
                "flow_1_3",
                "trip-at",
                OPENS + "m",
                "trip-for",
                "4h");
    }

    @ParameterizedTest
    @CsvSource({"ac, 1, flow_4_5", "ac, 1%, inj_3", "ac, 1, flow_1_3", "dc, 1, flow_4_5"})
    void findsABiasedMeterWhileALineIsOpenAndNoticesTheLineReturn(String physics, String noise, String meter) {
        List<Incident> incidents = tripped(physics, noise)
                .biased(meter, 8, OPENS + 90, OPENS + 150)
                .incidents(RARELY);
        assertThat(incidents).extracting(Incident::what).containsExactly("topology flow_1_3", "bias " + meter);
        Incident line = incidents.get(0);
        assertThat(line.opened()).isEqualTo(OPENS);
        assertThat(line.closed()).isBetween(CLOSES, CLOSES + 15);
        assertThat(line.alert().severity()).isEqualTo(Severity.MEDIUM);
        assertThat(line.alert().message()).contains("from bus 1 to bus 3 seems to be open", "forged breaker state");
        assertThat(incidents.get(1).opened()).isBetween(OPENS + 90, OPENS + 94);
        assertThat(incidents.get(1).closed()).isBetween(OPENS + 150, OPENS + 175);
    }

    @ParameterizedTest
    @ValueSource(strings = {"flow_1_3", "inj_.*"})
    void namesTheLineWithoutItsOwnMeterOrWithoutInjections(String lacking) {
        List<Incident> incidents =
                tripped("ac", "1").keeping(meter -> !meter.matches(lacking)).incidents(RARELY);
        assertThat(incidents).extracting(Incident::what).containsExactly("topology flow_1_3");
        assertThat(incidents.get(0).closed()).isBetween(CLOSES, CLOSES + 15);
    }

    @ParameterizedTest
    @CsvSource({"ac, 1", "ac, 1%", "dc, 1"})
    void namesALineWhoseMeterFallsSilentAsItOpens(String physics, String noise) {
        List<Incident> incidents = tripped(physics, noise)
                .changed("flow_1_3", OPENS, CLOSES, minute -> Double.NaN)
                .incidents(RARELY);
        assertThat(incidents).extracting(Incident::what).containsExactly("topology flow_1_3");
        assertThat(incidents.get(0).alert().message()).contains("flow_1_3 has no reading");
        assertThat(incidents.get(0).closed()).isBetween(CLOSES, CLOSES + 15);
    }

    @Test
    void aMeterStuckAtZeroIsNoOpenLine() {
        assertThat(Watched.valley("duration", "2d", "meter-noise", "1%")
                        .changed("flow_1_3", OPENS, CLOSES, minute -> 0)
                        .incidents(RARELY))
                .extracting(Incident::what)
                .containsExactly("bias flow_1_3");
    }

    @Test
    void findsALineThatIsOpenFromTheFirstSample() {
        List<Incident> incidents = Watched.valley(
                        "duration", "1d", "trip", "flow_1_3", "trip-at", "0s", "trip-for", "6h")
                .incidents(RARELY);
        assertThat(incidents).extracting(Incident::what).containsExactly("topology flow_1_3");
        assertThat(incidents.get(0).opened()).isLessThan(12);
        assertThat(incidents.get(0).closed()).isBetween(360, 375);
    }

    @Test
    void findsALineThatClosesThoughTheCaseHasItOut() {
        MeterModel without = Grids.VALLEY.network().orElseThrow().without(2).meters();
        List<Incident> incidents = new Watched(without, 1, "duration", "2d")
                .followedBy(Watched.valley("duration", "2d").keeping(meter -> !meter.equals("flow_1_3")), DAY)
                .incidents(RARELY);
        assertThat(incidents).extracting(Incident::what).containsExactly("topology flow_1_3");
        assertThat(incidents.get(0).alert().message()).contains("seems to be closed");
    }

    @Test
    void aLineThatStaysOutIsReportedOnce() {
        List<Incident> incidents = Watched.valley(
                        "duration", "10d", "trip", "flow_1_3", "trip-at", "1d", "trip-for", "8d")
                .biased("flow_4_5", 6, 8 * DAY + 500, 8 * DAY + 560)
                .incidents(RARELY);
        assertThat(incidents).extracting(Incident::what).containsExactly("topology flow_1_3", "bias flow_4_5");
        assertThat(incidents.get(0).closedBy()).isEqualTo("new-normal");
    }

    @ParameterizedTest
    @CsvSource({"ac, 0", "ac, 1500", "dc, 0", "dc, 1500"})
    void aFixedOffsetIsReportedOnceAndHidesNoAttack(String physics, int from) {
        List<Incident> incidents = Watched.valley("duration", "10d", "physics", physics)
                .biased("flow_3_5", 7, from, 10 * DAY)
                .biased("inj_7", 5, 3 * DAY, 3 * DAY + 60)
                .biased("flow_3_5", 5, 9 * DAY, 9 * DAY + 60)
                .incidents(RARELY);
        assertThat(incidents)
                .extracting(Incident::what)
                .containsExactly("bias flow_3_5", "bias inj_7", "bias flow_3_5");
        assertThat(incidents.get(0).opened()).isBetween(from, from + 60);
        assertThat(incidents.get(0).closedBy()).isEqualTo("new-normal");
        assertThat(incidents.get(1).closed()).isBetween(3 * DAY + 60, 3 * DAY + 90);
        assertThat(incidents.get(2).opened()).isBetween(9 * DAY, 9 * DAY + 8);
    }

    @Test
    void anAttackOnAMeterThatHasAnOffsetIsAnIncidentOfItsOwn() {
        List<Incident> incidents = Watched.valley("duration", "3d")
                .biased("flow_3_5", 5, DAY, 3 * DAY)
                .biased("flow_3_5", 7, 2 * DAY, 3 * DAY)
                .incidents(RARELY);
        assertThat(incidents).extracting(Incident::what).containsExactly("bias flow_3_5", "bias flow_3_5");
        assertThat(incidents.get(1).opened()).isBetween(2 * DAY, 2 * DAY + 8);
    }

    @Test
    void noiseOnEveryMeterIsOneIncident() {
        List<Incident> incidents = Watched.valley(
                        "duration", "2d", "attack", "noise", "attack-at", "30h", "attack-for", "3h")
                .incidents(RARELY);
        assertThat(incidents).hasSize(1);
        assertThat(incidents.get(0).closed()).isBetween(33 * 60, 34 * 60);
    }
}
