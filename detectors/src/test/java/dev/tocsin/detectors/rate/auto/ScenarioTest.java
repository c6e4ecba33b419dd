package dev.tocsin.detectors.rate.auto;

import static dev.tocsin.detectors.rate.auto.Traffic.HOUR;
import static dev.tocsin.detectors.rate.auto.Traffic.around;
import static dev.tocsin.detectors.rate.auto.Traffic.during;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.Severity;
import dev.tocsin.detectors.rate.auto.Traffic.Incident;
import dev.tocsin.detectors.rate.auto.Traffic.Shape;
import dev.tocsin.detectors.series.Alert;
import java.time.DayOfWeek;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What an operator expects of {@code auto}. Where a test wants no other incident, the budget is one a year. */
class ScenarioTest {
    private static final ZoneId OSLO = ZoneId.of("Europe/Oslo");

    private static Traffic strict(double period) {
        return Traffic.every(period, "false-alarm-every", "365d");
    }

    private static List<Incident> from(double day, List<Incident> incidents) {
        return incidents.stream().filter(incident -> incident.opened() >= day).toList();
    }

    /** Asserts that the incidents are just these, each opened by the first two samples from its day on. */
    private static void assertOpenedAt(Traffic traffic, List<Incident> incidents, double... days) {
        assertThat(incidents).hasSize(days.length);
        for (int i = 0; i < days.length; i++) {
            assertThat(incidents.get(i).opened())
                    .as("%s", incidents)
                    .isBetween(days[i] - 1e-6, days[i] + traffic.days(2));
        }
    }

    /** Busy from nine to five on Oslo's weekdays, with ramps of two hours. */
    private static double office(double day, double weekend) {
        ZonedDateTime time = Micros.toInstant(Traffic.START + (long) (day * Traffic.DAY_SECONDS * Micros.SECOND))
                .atZone(OSLO);
        double hour = time.toLocalTime().toSecondOfDay() / 3600.0;
        boolean off = time.getDayOfWeek().compareTo(DayOfWeek.SATURDAY) >= 0;
        return off ? weekend : 200 + 1800 * Math.max(0, Math.min(1, Math.min(hour - 7, 19 - hour) / 2));
    }

    private static double cycle(double day) {
        return 1000 + 600 * Math.sin(2 * Math.PI * day);
    }

    @ParameterizedTest
    @CsvSource({"0, 1", "0, 5000", "0.25, 0.5", "1000, 1001", "1000, 0", "1e9, 2e9"})
    void aConstantSeriesIsQuietAndOneBlipIsAtMostOneIncident(double level, double blip) {
        Traffic traffic = Traffic.every(300);
        assertThat(traffic.incidents(30, (day, random) -> level)).isEmpty();
        assertThat(traffic.incidents(30, (day, random) -> during(day, 1.5, 0.05) ? blip : level))
                .hasSizeLessThanOrEqualTo(1)
                .allMatch(incident -> incident.last().cause().equals("recovered"));
    }

    @Test
    void trafficOnAnIdleLinkIsReported() {
        assertThat(Traffic.every(1).incidents(0.1, (day, random) -> day > 0.05 ? 300 : 0))
                .singleElement()
                .extracting(incident -> incident.first().message())
                .isEqualTo("The rate jumped to 300 packets/s, on a series that is usually idle; "
                        + "look for a flood or an unplanned transfer.");
    }

    @ParameterizedTest
    @ValueSource(doubles = {1, 300})
    void aNoisySeriesThatFreezesIsReportedOnce(double period) {
        Traffic traffic = strict(period);
        double start = traffic.days(2000);
        Shape live = around(day -> 1000);
        List<Incident> incidents = traffic.incidents(
                traffic.days(4000),
                (day, random) -> day > start && day < traffic.days(3000) ? 1003 : live.rate(day, random));

        assertThat(incidents).hasSize(1);
        Alert opened = incidents.get(0).first();
        assertThat(opened.cause()).isEqualTo("flat-line");
        assertThat(opened.message()).startsWith("The rate has been exactly 1,003 packets/s for ");
        assertThat(incidents.get(0).opened()).isBetween(start, start + traffic.days(10));
        assertThat(Traffic.dayOf(opened.onsetMicros())).isCloseTo(start, within(traffic.days(1)));
        assertThat(incidents.get(0).last().state()).isEqualTo(Alert.State.CLOSED);
    }

    @Test
    void aLinkThatIdlesEveryNightIsNoFlatLine() {
        assertThat(from(3, strict(300).incidents(20, around(day -> during(day % 1, 0.25, 14) ? 500 : 0))))
                .isEmpty();
    }

    /** The clocks change on day 27. The flood is smaller than a weekday's traffic. */
    @ParameterizedTest
    @CsvSource({"60, 200", "60, 60", "300, 200", "300, 60", "900, 60"})
    void afterTwoWeeksWeekendsAndRampsAreQuietAcrossAClockChangeAndASundayFloodIsFound(double period, double weekend) {
        Traffic traffic = Traffic.every(period, "false-alarm-every", "365d", "zone", OSLO.getId());
        List<Incident> incidents = traffic.incidents(
                37, around(day -> office(day, weekend) + (during(day, 20.5, 1) || during(day, 34.5, 1) ? 800 : 0)));

        assertOpenedAt(traffic, from(14, incidents), 20.5, 34.5);
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.4, 2.6, 4.9, 5.5, 6.2})
    void itDoesNotMatterWhenInTheWeekTheSeriesBegins(double begin) {
        Traffic traffic = Traffic.every(300, "false-alarm-every", "365d", "zone", OSLO.getId());
        Shape office = (day, random) ->
                (office(day, 100) + (during(day, 20.5, 1) ? 1500 : 0)) * (1 + 0.05 * random.nextGaussian());
        List<Incident> incidents =
                traffic.incidents(37, (day, random) -> day < begin ? Double.NaN : office.rate(day, random));

        assertOpenedAt(traffic, from(begin + 14, incidents), 20.5);
    }

    @Test
    void anHourlySeriesLearnsItsWeekToo() {
        Traffic traffic = Traffic.every(3600, "false-alarm-every", "365d", "zone", OSLO.getId());
        List<Incident> incidents =
                traffic.incidents(60, around(day -> office(day, 200) + (during(day, 34.5, 1) ? 800 : 0)));

        assertOpenedAt(traffic, from(14, incidents), 34.5);
    }

    @Test
    void inTheWrongZoneTheClockChangeIsReported() {
        assertThat(from(28, strict(300).incidents(30, around(day -> office(day, 200)))))
                .isNotEmpty();
    }

    @Test
    void theHourThatComesTwiceInAutumnIsQuiet() {
        Traffic traffic = Traffic.every(300, "false-alarm-every", "365d", "zone", OSLO.getId());
        Shape office = around(day -> office(day, 200));
        assertThat(from(
                        231,
                        traffic.incidents(245, (day, random) -> day < 217 ? Double.NaN : office.rate(day, random))))
                .isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"60, 0, 0.5", "60, 10, 0.5", "300, 10, 2", "300, 1, 0.25", "3600, 10, 1"})
    void aNightlyBackupIsLearnedWithinAWeekAndItsLikeAtNoonIsFound(double period, int firstNight, double hours) {
        Traffic traffic = strict(period);
        double noon = firstNight + 7.5;
        List<Incident> incidents = traffic.incidents(firstNight + 25, around(day -> {
            double late = period < 3600 ? Math.floor(day) * 7 % 20 / 60.0 * HOUR : 0;
            boolean backup = day > firstNight && during(day % 1, 2 * HOUR + late, hours);
            return backup || during(day, noon, hours) ? 5000 : 1000;
        }));

        assertThat(incidents.get(0).opened()).isBetween((double) firstNight, firstNight + 0.2);
        assertOpenedAt(traffic, from(firstNight + 4, incidents), noon);
    }

    @ParameterizedTest
    @CsvSource({"60, 0.5, 1300", "60, 5.5, 1300", "300, 5.5, 50000", "300, 20.5, 0", "3600, 20.5, 3000"})
    void theSameAttackADayLaterIsReportedAgainAndLeavesNoEcho(double period, double first, double rate) {
        Traffic traffic = strict(period);
        List<Incident> incidents = traffic.incidents(
                first + 16, around(day -> during(day, first, 2) || during(day, first + 1, 2) ? rate : 1000));

        assertOpenedAt(traffic, incidents, first, first + 1);
    }

    @Test
    void aFloodDoesNotHideASmallShiftAfterIt() {
        Traffic traffic = strict(1);
        List<Incident> incidents =
                traffic.incidents(0.3, around(day -> during(day, 0.1, 1) ? 100_000 : day > 0.2 ? 1032 : 1000));

        assertThat(incidents).hasSize(2);
        assertThat(incidents.get(1).opened()).isBetween(0.2, 0.2 + traffic.days(80));
    }

    /** The rate sits where single samples pass their limit now and then, or where only the slowest statistics see it. */
    @ParameterizedTest
    @ValueSource(doubles = {0.7, 1, 3, 5, 6})
    void aRateHoveringAtTheLimitIsOneIncident(double sigmas) {
        for (int seed = 0; seed < 5; seed++) {
            List<Incident> incidents = strict(1)
                    .seeded(seed)
                    .incidents(0.2, around(day -> 1000 + (during(day, 0.1, 1) ? sigmas * Math.sqrt(1000) : 0)));

            assertThat(incidents).hasSize(1);
            assertThat(incidents.get(0).last().cause()).isEqualTo("recovered");
            assertThat(Traffic.dayOf(incidents.get(0).last().timeMicros()))
                    .isBetween(0.1 + HOUR, 0.1 + HOUR + strict(1).days(400));
        }
    }

    @Test
    void aPulsingFloodIsOneIncident() {
        assertThat(strict(1)
                        .incidents(
                                0.2,
                                around(day -> during(day, 0.1, 1) && day * Traffic.DAY_SECONDS % 15 < 2 ? 3000 : 1000)))
                .hasSize(1);
    }

    @ParameterizedTest
    @CsvSource({
        "10, false, 1.5",
        "60, false, 1.04",
        "300, false, 0.5",
        "3600, false, 3",
        "60, true, 2",
        "300, true, 0.1",
        "3600, true, 2"
    })
    void aPermanentNewLevelIsOneIncidentWhichClosesAsTheNewNormal(double period, boolean cyclic, double factor) {
        List<Incident> incidents = from(
                9,
                strict(period)
                        .incidents(
                                period < 60 ? 14 : 35,
                                around(day -> (cyclic ? cycle(day) : 1000) * (day > 10.3 ? factor : 1))));

        assertThat(incidents).hasSize(1);
        assertThat(incidents.get(0).opened()).isBetween(10.3, 10.35);
        assertThat(incidents.get(0).last().cause()).isEqualTo("new-normal");
        assertThat(Traffic.dayOf(incidents.get(0).last().timeMicros())).isCloseTo(11.3, within(0.1));
    }

    @Test
    void aSecondNewLevelAndAFloodOnTopOfItAreFound() {
        Traffic traffic = strict(300);
        List<Incident> incidents = traffic.incidents(
                30, around(day -> during(day, 18.5, 1) ? 4000 : day > 14.25 ? 3000 : day > 10.25 ? 2000 : 1000));

        assertOpenedAt(traffic, incidents, 10.25, 14.25, 18.5);
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.1, 1, 10, 300, 3600})
    void worksAtAnyPeriodWithJitterAndGaps(double period) {
        Traffic traffic = strict(period);
        Shape steady = around(day -> day > traffic.days(5000) && day < traffic.days(5010) ? 1500 : 1000);
        SplittableRandom jitter = new SplittableRandom(2);
        List<Sample> samples = traffic
                .samples(traffic.days(6000), (day, random) -> {
                    boolean gap = day > traffic.days(2000) && day < traffic.days(3000);
                    return gap || random.nextInt(20) == 0 ? Double.NaN : steady.rate(day, random);
                })
                .stream()
                .map(sample -> new Sample()
                        .set(
                                sample.timeMicros() + (long) (jitter.nextDouble(0.8) * period * Micros.SECOND),
                                sample.value()))
                .toList();

        assertOpenedAt(traffic, traffic.incidents(samples), traffic.days(5000));
    }

    @Test
    void watchesFromTheSixtyFifthSample() {
        Traffic traffic = Traffic.every(1);
        assertOpenedAt(
                traffic,
                traffic.incidents(traffic.days(200), around(day -> day > traffic.days(64) ? 2000 : 1000)),
                traffic.days(64));
    }

    @Test
    void aSpikeInTheWarmUpDoesNotBlindIt() {
        Traffic traffic = Traffic.every(1);
        Shape shape = around(day -> day < traffic.days(1) ? 1e6 : day > traffic.days(100) ? 2000 : 1000);
        assertOpenedAt(traffic, traffic.incidents(traffic.days(200), shape), traffic.days(100));
    }

    @Test
    void anAlertSaysWhatHappenedSinceWhenAndAFloodOnTopIsANewIncident() {
        Traffic traffic = strict(1);
        List<Incident> incidents =
                traffic.incidents(0.2, around(day -> day > 0.15 ? 20_000 : day > 0.125 ? 1040 : 1000));
        Incident incident = incidents.get(0);

        assertThat(incident.first().message())
                .matches(
                        "For about \\d+ s the rate has averaged 1,0\\d\\d packets/s, [\\d.]+% above the usual [\\d,.]+; "
                                + "look for a new source, a scan or rerouted traffic\\.");
        assertThat(incident.first().severity()).isEqualTo(Severity.LOW);
        assertThat(incident.first().observed()).isCloseTo(1040, within(15.0));
        assertThat(incident.first().expected()).isCloseTo(1000, within(8.0));
        assertThat(Traffic.dayOf(incident.first().onsetMicros())).isCloseTo(0.125, within(traffic.days(10)));
        assertThat(incident.last().cause()).isEqualTo("superseded");
        assertThat(incidents.get(1).first().severity()).isEqualTo(Severity.CRITICAL);
        assertThat(incidents.get(1).first().message())
                .matches("The rate jumped to [\\d,]+ packets/s, 20 times the usual [\\d,.]+; look for a flood.*");
    }

    @Test
    void anOutageDuringALesserChangeIsAnIncidentOfItsOwnButOneThatTakesTwoSamplesIsNot() {
        Traffic traffic = strict(10);
        List<Incident> incidents = traffic.incidents(1, around(day -> day > 0.75 ? 0 : day > 0.5 ? 700 : 1000));
        assertOpenedAt(traffic, incidents, 0.5, 0.75);
        assertThat(incidents.get(0).last().cause()).isEqualTo("superseded");
        assertThat(incidents.get(1).first().severity()).isEqualTo(Severity.CRITICAL);

        assertOpenedAt(
                traffic,
                traffic.incidents(1, around(day -> day > 0.5 + traffic.days(1) ? 0 : day > 0.5 ? 400 : 1000)),
                0.5);
    }

    @Test
    void anOutageIsNamed() {
        Alert alert = from(5, strict(300).incidents(7, around(day -> day > 6.25 ? 0 : cycle(day))))
                .get(0)
                .first();

        assertThat(alert.cause()).isEqualTo("drop");
        assertThat(alert.onsetMicros()).isEqualTo(alert.timeMicros());
        assertThat(alert.message())
                .matches("Traffic has stopped, where 1,[56]\\d\\d packets/s is usual at this time; check the link.*");
    }
}
