package dev.tocsin.detectors.water;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.tocsin.detectors.Channels;
import dev.tocsin.detectors.Detector;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.water.Relation.Tail;
import dev.tocsin.detectors.water.Relation.Term;
import dev.tocsin.detectors.water.Water.Incident;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A {@link Town} whose pH probe wanders, with faults that last and overlap. */
class DriftAndFaultsTest {
    private static final LearnedPlant PLANT = Town.fit(town(1, 120)).plant();
    private static final List<Sample> MONTH = town(2, 30);

    private static List<Sample> town(long seed, int days) {
        return Town.wandering(new Town(seed).run(days * 24), "ph", 0.5, seed);
    }

    private static List<Sample> offset(List<Sample> trace, String channel, int from, int to, double offset) {
        return Town.change(trace, channel, from, to, value -> value + offset);
    }

    @Test
    void theHistoryShowsWhichRelationsFollowTheirLevel() {
        assertThat(PLANT.relations().stream()
                        .filter(Relation::drifts)
                        .map(relation -> PLANT.names().get(relation.channel())))
                .containsOnly("ph");
    }

    @Test
    void aWanderingSensorIsQuietAndShowsAJumpWithinItsRange() {
        assertThat(Water.incidents(PLANT, town(3, 365)))
                .hasSizeLessThan(12)
                .allMatch(incident -> incident.closedHour() - incident.openedHour() < 48);
        assertThat(Water.incidents(PLANT, offset(MONTH, "ph", 100, 124, 1.2)))
                .singleElement()
                .satisfies(incident -> {
                    assertThat(incident.openedHour()).isEqualTo(100);
                    assertThat(incident.opened().message()).contains("far from its recent");
                    assertThat(incident.closed().cause()).isEqualTo("recovered");
                    assertThat(incident.closedHour()).isBetween(124L, 136L);
                });
    }

    @Test
    void aChangeTooSlowForTheLevelToNoticeIsFoundOnceItIsBeyondAnyDrift() {
        assertThat(Water.incidents(PLANT, Town.ramp(MONTH, "ph", 0, 700, 0.01)))
                .first()
                .satisfies(incident -> assertThat(incident.channel()).isEqualTo("ph"));
    }

    /** The pairs share relations, so the drift breaks some of those that would show the attack. */
    @ParameterizedTest
    @CsvSource({
        "suction, 0.02, level, 0.6",
        "level, 0.01, suction, 1",
        "level, 0.01, pressure, 1.5",
        "flow, 0.1, pressure, 2",
        "suction, 0.02, ph, 2"
    })
    void anAttackOnOneChannelIsFoundWhileAnotherHasDriftedForDays(
            String drifting, double perHour, String attacked, double offset) {
        List<Sample> trace = Town.ramp(MONTH.subList(0, 220), drifting, 20, 120, perHour);
        List<Incident> incidents = Water.incidents(PLANT, offset(trace, attacked, 160, 172, offset));
        assertThat(incidents).anySatisfy(drift -> {
            assertThat(drift.channel()).isEqualTo(drifting);
            assertThat(drift.openedHour()).isLessThan(160 - 48);
            assertThat(drift.closedHour()).isGreaterThan(180);
        });
        assertThat(incidents)
                .filteredOn(incident -> incident.openedHour() >= 150)
                .singleElement()
                .satisfies(attack -> {
                    assertThat(attack.openedHour()).isBetween(160L, 161L);
                    assertThat(attack.channel()).isEqualTo(attacked);
                    assertThat(attack.opened().observed() - attack.opened().expected())
                            .isCloseTo(offset, withinPercentage(40));
                    assertThat(attack.closedHour()).isBetween(172L, 190L);
                });
    }

    @Test
    void oneFalseSensorIsOneIncidentHoweverManyRelationsItBreaks() {
        assertThat(Water.incidents(PLANT, offset(MONTH, "level", 100, 200, 1))).hasSize(1);
    }

    @Test
    void channelsThatGoWrongTogetherAreOneIncidentThatNamesBoth() {
        assertThat(Water.incidents(PLANT, offset(offset(MONTH, "suction", 100, 120, 2), "ph", 100, 120, 3)))
                .singleElement()
                .satisfies(incident -> assertThat(incident.opened().channels()).contains("suction", "ph"));
    }

    @Test
    void aLongCloseAfterDoesNotLetAnOldIncidentHideANewChannel() {
        List<Sample> trace = offset(offset(MONTH, "suction", 100, 110, 2), "ph", 130, 140, 3);
        assertThat(Water.incidents(PLANT, offset(trace, "suction", 160, 170, 2), "close-after", "5d"))
                .extracting(Incident::channel)
                .containsExactly("suction", "ph");
    }

    @Test
    void aFaintLastingFaultIsOneIncident() {
        assertThat(Water.incidents(PLANT, offset(MONTH, "suction", 100, 200, 0.17)))
                .singleElement()
                .satisfies(incident -> assertThat(incident.closedHour()).isBetween(200L, 220L));
    }

    @Test
    void aLastingChangeBecomesTheNewNormalIsWatchedInTurnAndMayBeUndone() {
        List<Sample> trace = offset(offset(MONTH, "suction", 50, 500, 2), "suction", 400, 410, 1);
        List<Incident> incidents = Water.incidents(PLANT, trace);
        assertThat(incidents).extracting(Incident::openedHour).containsExactly(50L, 400L);
        assertThat(incidents.get(0).closedHour()).isEqualTo(50 + 7 * 24);
        assertThat(incidents.get(0).closed().cause()).isEqualTo("new-normal");
        assertThat(incidents.get(0).closed().message()).contains("new normal");
        assertThat(incidents.get(0).closed().channels()).contains("suction");
        assertThat(incidents.get(1).opened().observed()
                        - incidents.get(1).opened().expected())
                .isCloseTo(1, within(0.3));
        assertThat(Water.incidents(PLANT, offset(trace, "suction", 600, 610, 2)))
                .extracting(Incident::openedHour)
                .containsExactly(50L, 400L, 600L);
    }

    @Test
    void aStuckSensorIsReportedAgainAfterItsIncidentHasClosed() {
        List<Incident> incidents = Water.incidents(PLANT, Town.change(MONTH, "suction", 50, MONTH.size(), any -> 28));
        assertThat(incidents)
                .hasSizeBetween(3, 5)
                .allMatch(incident -> incident.channel().equals("suction"));
        assertThat(incidents.get(incidents.size() - 1).closed()).isNull();
    }

    @Test
    void aPumpThatIsPutIntoServiceBecomesTheNewNormal() {
        assertThat(Water.incidents(PLANT, offset(MONTH, "spare", 50, MONTH.size(), 1)))
                .singleElement()
                .satisfies(incident -> assertThat(incident.closed().cause()).isEqualTo("new-normal"));
    }

    @Test
    void aDriftingChannelSettlesSoonerUnlessTheOperatorSaysWhen() {
        List<Sample> trace = Town.ramp(MONTH, "ph", 100, 112, 0.12);
        assertThat(Water.incidents(PLANT, trace)).singleElement().satisfies(incident -> {
            assertThat(incident.closed().cause()).isEqualTo("new-normal");
            assertThat(incident.closedHour() - incident.openedHour()).isBetween(16L, 72L);
        });
        assertThat(Water.incidents(PLANT, trace, "new-normal-after", "4d"))
                .singleElement()
                .satisfies(incident -> assertThat(incident.closedHour() - incident.openedHour())
                        .isEqualTo(96));
        assertThat(Water.incidents(PLANT, offset(MONTH, "suction", 100, MONTH.size(), 2), "new-normal-after", "1d"))
                .singleElement()
                .satisfies(incident -> assertThat(incident.closedHour()).isEqualTo(124));
    }

    @Test
    void aLevelIsTakenAfreshAfterALongGap() {
        List<Sample> moved = offset(MONTH, "ph", 300, MONTH.size(), 1.2);
        assertThat(Water.incidents(PLANT, Town.change(moved, "ph", 200, 300, any -> Double.NaN)))
                .isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"level, -9999", "level, 500", "flow, 9999", "pressure, 0", "demand, -300"})
    void noExpectedValueIsImpossibleHoweverWildAReading(String channel, double wild) {
        Detector detector = Water.detector("auto", PLANT);
        for (Sample sample : Town.change(MONTH.subList(0, 120), channel, 100, 110, any -> wild)) {
            detector.observe(sample);
            double[] expected = new double[sample.size()];
            double[] margin = new double[sample.size()];
            Arrays.fill(margin, Double.NaN);
            detector.expectations(expected, margin);
            for (Gauge gauge : PLANT.gauges()) {
                double reading = sample.value(sample.channels().indexOf(gauge.name()));
                double slack = gauge.name().equals("ph") ? 2 : 0;
                assertThat(expected[sample.channels().indexOf(gauge.name())])
                        .as(gauge.name())
                        .isBetween(Math.min(reading, gauge.low() - slack), Math.max(reading, gauge.high() + slack));
            }
        }
    }

    /** A valve's opening follows a pressure, and its level wanders within its range of 0 to 100%. */
    @Test
    void aLevelThatMovesWithinItsRangeDoesNotWidenWhatIsExpected() {
        List<Tail> tails = List.of(new Tail(4, 1, true), new Tail(4, 1, true), new Tail(4, 1, true));
        List<Term> byPressure = List.of(new Term(10, Relation.Form.NOW, 1));
        LearnedPlant plant = new LearnedPlant(
                Duration.ofHours(1),
                ZoneId.of("UTC"),
                List.of(new Gauge("valve", 50, 0, 100, 0.1, false), new Gauge("pressure", 5, 0, 10, 0.01, false)),
                List.of(
                        new Relation(0, 50, byPressure, 1, 0.1, List.of(), tails),
                        new Relation(0, 50, List.of(), 5, 0.1, List.of(), tails, 50)),
                new HeldOut(8760, List.of(1.0), 192));
        Detector detector = Water.detector("auto", plant);
        Channels channels = Channels.of(plant.names());
        for (int hour = 0; hour <= 50; hour++) {
            detector.observe(new Sample()
                    .set(hour * Town.HOUR_MICROS, channels, new double[] {90, hour < 50 ? 9 : 30}));
        }
        assertThat(detector.evidence().expected()).isEqualTo(100);
        assertThat(detector.finding().message()).contains("the plant's other readings imply over 100");
    }

    @Test
    void anAlertCitesOtherChannelsOnlyIfTheRelationUsesThem() {
        List<Tail> tails = List.of(new Tail(4, 1, true), new Tail(4, 1, true), new Tail(4, 1, true));
        List<Term> byLastValue = List.of(new Term(1, Relation.Form.PREVIOUS, 0));
        LearnedPlant plant = new LearnedPlant(
                Duration.ofHours(1),
                ZoneId.of("UTC"),
                List.of(new Gauge("ph", 7, 6, 8, 0.01, false)),
                List.of(new Relation(0, 7, byLastValue, 0.01, 0.01, List.of(), tails)),
                new HeldOut(8760, List.of(1.0), 192));
        List<Sample> steady = Town.change(MONTH, "ph", 0, MONTH.size(), any -> 7);
        assertThat(Water.incidents(plant, offset(steady, "ph", 100, 101, 0.5)))
                .singleElement()
                .satisfies(incident -> assertThat(incident.opened().message())
                        .isEqualTo("'ph' reads 7.5 where its own earlier readings imply 7."));
    }

    @Test
    void aReleasedModelThatCannotSeeAChannelSaysSo() {
        List<Tail> tails = List.of(new Tail(2, 1), new Tail(2, 1), new Tail(2, 1));
        LearnedPlant deaf = new LearnedPlant(
                Duration.ofHours(1),
                ZoneId.of("UTC"),
                List.of(new Gauge("ph", 7, 6, 8, 0.01, false)),
                List.of(new Relation(0, 7, List.of(), 0.1, 0.01, List.of(), tails)),
                new HeldOut(8760, List.of(20.0)));
        assertThat(Water.model("auto", deaf).notes(Town.CHANNELS))
                .anyMatch(note -> note.contains("larger than the whole range") && note.contains("'ph'; fit again"));
    }

    @Test
    void aSampleAllocatesNothingEvenInAFault() {
        Sample[] trace = offset(offset(town(4, 100), "level", 700, 2400, 1), "ph", 1000, 1100, 3)
                .toArray(Sample[]::new);
        Detector detector = Water.detector("auto", PLANT);
        offset(Arrays.asList(trace).subList(0, 400), "level", 100, 200, 1).forEach(detector::observe);
        com.sun.management.ThreadMXBean threads = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
        long before = threads.getCurrentThreadAllocatedBytes();
        for (int i = 400; i < trace.length; i++) {
            detector.observe(trace[i]);
        }
        assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(trace.length);
    }
}
