package dev.tocsin.traces.grid;

import static dev.tocsin.traces.grid.Watched.DAY;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tocsin.traces.grid.Watched.Incident;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The detectors on readings that obey AC physics, at impedances that are 2% off the case's. */
class AcReadingsTest {
    /** A budget at which a false alarm in these few days would be the model's fault, and not chance. */
    static final String[] RARELY = {"false-alarm-every", "365d"};

    @ParameterizedTest
    @ValueSource(strings = {"1", "1%", "0.2"})
    void namesABiasAndARampAndNothingElseWithNoNoiseStated(String noise) {
        List<Incident> incidents = Watched.valley("duration", "4d", "meter-noise", noise)
                .biased("flow_3_5", 4, DAY + 100, DAY + 160)
                .ramped("inj_6", -10, 2 * DAY, 2 * DAY + 360)
                .incidents(RARELY);
        assertThat(incidents).extracting(Incident::what).containsExactly("bias flow_3_5", "bias inj_6");
        assertThat(incidents.get(0).opened()).isBetween(DAY + 100, DAY + 108);
        assertThat(incidents.get(0).closed()).isBetween(DAY + 160, DAY + 190);
        assertThat(incidents.get(1).opened()).isBetween(2 * DAY, 2 * DAY + 180);
        assertThat(incidents.get(1).closed()).isBetween(2 * DAY + 360, 2 * DAY + 390);
    }

    @ParameterizedTest
    @CsvSource({"1, 10", "1%, 10", "1%, 16"})
    void staysQuietAtAFifthMoreLoadThanItHasEverSeenAndStillFindsABias(String noise, int hour) {
        List<Incident> incidents = Watched.valley("duration", "4d", "meter-noise", noise)
                .followedBy(Watched.valley("duration", "4d", "meter-noise", noise, "load", "120%"), 2 * DAY + 60 * hour)
                .biased("flow_3_5", 6, 3 * DAY + 900, 3 * DAY + 960)
                .incidents(RARELY);
        assertThat(incidents).extracting(Incident::what).containsExactly("bias flow_3_5");
        assertThat(incidents.get(0).opened()).isBetween(3 * DAY + 900, 3 * DAY + 905);
    }

    /** Under equal weights the large meters' noise, some 2 MW, would drown it. */
    @ParameterizedTest
    @CsvSource({"ac, false", "ac, true", "dc, false"})
    void findsUnderAMegawattOnASmallMeterWhereNoiseGrowsWithTheReading(String physics, boolean stated) {
        Watched watched = Watched.valley("duration", "2d", "meter-noise", "1%", "physics", physics)
                .biased("flow_3_4", 0.8, DAY + 300, DAY + 420);
        List<Incident> incidents =
                stated ? watched.incidents("meter-noise", "1%", RARELY[0], RARELY[1]) : watched.incidents(RARELY);
        assertThat(incidents).extracting(Incident::what).containsExactly("bias flow_3_4");
    }

    @Test
    void learnsNothingFromAMeterInAlarm() {
        List<Incident> incidents = Watched.valley("duration", "5d")
                .biased("flow_3_5", 3, DAY, 4 * DAY)
                .incidents(RARELY);
        assertThat(incidents).extracting(Incident::what).containsExactly("bias flow_3_5");
        assertThat(incidents.get(0).closed()).isBetween(4 * DAY, 4 * DAY + 40);
    }

    /** Such a value looks like a load never seen, at which the model may be far off. */
    @ParameterizedTest
    @CsvSource({"inj_5, -9999", "flow_1_2, 1e6", "inj_3 flow_1_3, 9999"})
    void aGrossErrorDoesNotExcuseItselfAndIsNotLearned(String meters, double mw) {
        Watched watched = Watched.valley("duration", "1d").biased("flow_3_5", 6, 900, 960);
        for (String meter : meters.split(" ", -1)) {
            watched.changed(meter, 400, 430, minute -> mw);
        }
        List<Incident> incidents = watched.incidents(RARELY);
        assertThat(incidents).hasSize(2);
        assertThat(incidents.get(0).opened()).isEqualTo(400);
        assertThat(incidents.get(0).alert().channels()).containsExactlyInAnyOrder(meters.split(" "));
        assertThat(incidents.get(0).closed()).isBetween(430, 460);
        assertThat(incidents.get(1).what()).isEqualTo("bias flow_3_5");
    }

    @ParameterizedTest
    @ValueSource(strings = {"4", "40"})
    void aBiasFromTheStartOfAnEstimatorsResidualsIsNeitherPhysicsNorASwitching(String mw) {
        List<Incident> incidents = Watched.valley(
                        "duration",
                        "1d",
                        "physics",
                        "dc",
                        "values",
                        "residuals",
                        "attack",
                        "bias",
                        "attack-meter",
                        "flow_3_5",
                        "attack-size",
                        mw,
                        "attack-at",
                        "0s",
                        "attack-for",
                        "10h")
                .incidents(RARELY);
        assertThat(incidents).extracting(Incident::what).containsExactly("bias flow_3_5");
        assertThat(incidents.get(0).opened()).isLessThan(20);
        assertThat(incidents.get(0).closed()).isBetween(600, 630);
    }

    @Test
    void aRampTooSlowForTheTestsIsFoundOnceItUnbalancesItsBuses() {
        List<Incident> incidents = Watched.valley("duration", "12d")
                .ramped("flow_3_5", 10, DAY, 11 * DAY)
                .incidents(RARELY);
        assertThat(incidents).extracting(Incident::what).first().isEqualTo("bias flow_3_5");
        assertThat(incidents.get(0).opened()).isBetween(DAY, 7 * DAY);
    }

    /** With flow meters alone nothing bounds the level, so only the ramp's speed shows. */
    @ParameterizedTest
    @CsvSource({"24, 1", "6, 0"})
    void withFlowMetersAloneASlowRampGetsThrough(double mwPerDay, int found) {
        assertThat(Watched.valley("duration", "3d", "meters", "flows")
                        .ramped("flow_1_2", 2 * mwPerDay, DAY, 3 * DAY)
                        .incidents(RARELY))
                .hasSize(found);
    }

    @Test
    void staysQuietWhenMetersComeAndGo() {
        assertThat(Watched.valley("duration", "2d", "meter-noise", "1%")
                        .changed("inj_5", 0, 700, minute -> Double.NaN)
                        .changed("flow_1_3", 1000, 1400, minute -> Double.NaN)
                        .changed("flow_6_7", 1500, 1510, minute -> Double.NaN)
                        .incidents(RARELY))
                .isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"rao-cusum", "meter-cusum"})
    void aPapersDetectorSaysThatTheReadingsDoNotFitItsModel(String detector) {
        assertThat(Watched.valley("duration", "6h", "meter-noise", "0.3")
                        .incidents("detector", detector, "meter-noise", "0.3"))
                .first()
                .satisfies(incident ->
                        assertThat(incident.alert().message()).contains("do not fit", "use the detector auto"));
        assertThat(Watched.valley("duration", "6h", "physics", "dc")
                        .biased("inj_5", 8, 100, 200)
                        .incidents("detector", detector))
                .extracting(Incident::what)
                .containsExactly("bias inj_5");
    }

    @Test
    void aPapersDetectorTakesNoiseAsAShareOfTheReading() {
        assertThat(Watched.valley("duration", "2d", "physics", "dc", "meter-noise", "1%")
                        .biased("flow_3_4", 2, DAY, DAY + 60)
                        .incidents("detector", "meter-cusum", "meter-noise", "1%", RARELY[0], RARELY[1]))
                .extracting(Incident::what)
                .containsExactly("bias flow_3_4");
    }

    /** A level that is learned would take in a ramp this slow. */
    @Test
    void dcReadingsHaveNothingLearnedAway() {
        assertThat(Watched.valley("duration", "3d", "physics", "dc", "meters", "flows")
                        .ramped("flow_1_2", 4, DAY, 3 * DAY)
                        .incidents(RARELY))
                .extracting(Incident::what)
                .first()
                .isEqualTo("bias flow_1_2");
    }
}
