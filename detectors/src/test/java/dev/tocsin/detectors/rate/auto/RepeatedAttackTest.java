package dev.tocsin.detectors.rate.auto;

import static dev.tocsin.detectors.rate.auto.Traffic.HOUR;
import static dev.tocsin.detectors.rate.auto.Traffic.during;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tocsin.detectors.Severity;
import dev.tocsin.detectors.rate.auto.Traffic.Incident;
import dev.tocsin.detectors.rate.auto.Traffic.Shape;
import dev.tocsin.detectors.series.Alert;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** An attack never becomes normal by being repeated, and an open incident never hides another. The budget is the default. */
class RepeatedAttackTest {
    private static final double MINUTE = HOUR / 60;

    private static Shape steady(DoubleUnaryOperator factor) {
        return (day, random) -> 20_000 * factor.applyAsDouble(day) * random.nextGaussian(1, 0.03);
    }

    private static List<Incident> grave(List<Incident> incidents) {
        return incidents.stream()
                .filter(incident -> incident.last().severity().compareTo(Severity.HIGH) >= 0)
                .toList();
    }

    private static void assertOpens(Incident incident, String cause, double day) {
        assertThat(incident.first().cause()).isEqualTo(cause);
        assertThat(incident.opened()).isBetween(day - 1e-6, day + 2 * MINUTE);
    }

    /** The times of day keep no schedule. */
    @ParameterizedTest
    @CsvSource({"40, 7, 2, 7d", "0, 7, 2, 7d", "2, 20, 3, 7d", "0.5, 20, 3, 7d", "10, 20, 3, 365d"})
    void everyOneOfManyAttacksIsReported(double factor, int count, int daysApart, String budget) {
        double[] starts = IntStream.range(0, count)
                .mapToDouble(n -> 15 + daysApart * n + n * 433 % 1200 * MINUTE)
                .toArray();
        Shape shape = (day, random) -> {
            boolean attacked = Arrays.stream(starts).anyMatch(start -> during(day, start, 0.25));
            return 20_000
                    * (1 + 0.5 * Math.sin(2 * Math.PI * day))
                    * (attacked ? factor : 1)
                    * random.nextGaussian(1, 0.04);
        };
        List<Incident> incidents =
                grave(Traffic.every(60, "false-alarm-every", budget).incidents(starts[count - 1] + 1, shape));

        assertThat(incidents).hasSize(count);
        for (int n = 0; n < count; n++) {
            assertOpens(incidents.get(n), factor > 1 ? "rise" : "drop", starts[n]);
            assertThat(incidents.get(n).first().expected()).isBetween(9_000.0, 32_000.0);
        }
        if (factor == 0) {
            assertThat(incidents).allMatch(incident -> incident.first().severity() == Severity.CRITICAL);
        }
    }

    @Test
    void aFloodRightAfterAnOutageIsAnIncidentOfItsOwn() {
        double flood = 3.25 + 5 * MINUTE;
        List<Incident> incidents = grave(Traffic.every(60)
                .incidents(4, steady(day -> during(day, flood, 1) ? 500 : during(day, 3.25, 1) ? 0 : 1)));

        assertThat(incidents).hasSize(2);
        assertOpens(incidents.get(0), "drop", 3.25);
        assertThat(incidents.get(0).last().cause()).isEqualTo("superseded");
        assertOpens(incidents.get(1), "rise", flood);
    }

    @Test
    void aFloodOnTopOfAnOpenRiseIsAnIncidentOfItsOwnAndIsComparedWithTheUsualLevel() {
        List<Incident> incidents =
                grave(Traffic.every(60).incidents(3.9, steady(day -> during(day, 3.75, 1) ? 150 : day > 3.25 ? 3 : 1)));

        assertThat(incidents).hasSize(2);
        assertOpens(incidents.get(1), "rise", 3.75);
        assertThat(incidents.get(1).first().expected()).isBetween(19_000.0, 21_000.0);
    }

    @ParameterizedTest
    @CsvSource({"3.25, 3", "20.25, 5", "20.25, 30"})
    void aLongOutageStaysOpenUntilTrafficReturnsAndTheReturnIsNoFlood(double start, double days) {
        List<Incident> incidents = grave(Traffic.every(300)
                .incidents(start + days + 9, steady(day -> during(day, start, 24 * days) ? 0 : 1)));

        assertThat(incidents).hasSize(1);
        assertThat(incidents.get(0).first().severity()).isEqualTo(Severity.CRITICAL);
        assertThat(incidents.get(0).last().cause()).isEqualTo("recovered");
        assertThat(Traffic.dayOf(incidents.get(0).last().timeMicros())).isBetween(start + days, start + days + 0.1);
    }

    @Test
    void trafficThatReturnsAtHalfItsRateBecomesTheNewNormalThere() {
        List<Incident> incidents =
                grave(Traffic.every(60).incidents(12, steady(day -> day > 7.25 ? 0.5 : day > 5.25 ? 0 : 1)));

        assertThat(incidents).hasSize(1);
        assertThat(incidents.get(0).last().cause()).isEqualTo("new-normal");
        assertThat(incidents.get(0).last().observed()).isBetween(9_000.0, 11_000.0);
    }

    @Test
    void aLinkThatFlapsAroundZeroIsOneIncident() {
        Shape flapping = (day, random) -> day > 3.25 ? 600 * random.nextInt(2) : random.nextGaussian(20_000, 600);
        assertThat(grave(Traffic.every(60).incidents(4, flapping))).hasSizeBetween(1, 2);
    }

    @Test
    void aRunOfZerosIsCriticalOnASeriesTooBurstyForAnyOtherDropToShow() {
        Shape bursty = (day, random) -> during(day, 10.25, 1) ? 0 : 100 * Math.exp(1.5 * random.nextGaussian());
        List<Incident> drops = Traffic.every(300).incidents(11, bursty).stream()
                .filter(incident -> incident.first().cause().equals("drop"))
                .toList();

        assertThat(drops).hasSize(1);
        assertThat(drops.get(0).opened()).isBetween(10.25, 10.25 + 0.5 * HOUR);
        assertThat(drops.get(0).first().severity()).isEqualTo(Severity.CRITICAL);
        assertThat(drops.get(0).first().message()).startsWith("Traffic has stopped");
    }

    @ParameterizedTest
    @ValueSource(doubles = {10, 60})
    void anHourlyJobIsLearnedInHoursAndASmallerFloodBetweenTwoIsFound(double period) {
        double flood = 5 + 15 * MINUTE;
        List<Incident> incidents = Traffic.every(period)
                .incidents(
                        5.2,
                        steady(day -> day > HOUR && day % HOUR < 3 * MINUTE ? 5 : during(day, flood, 0.1) ? 4 : 1));

        List<Incident> later = grave(incidents).stream()
                .filter(incident -> incident.opened() > 8 * HOUR)
                .toList();
        assertThat(later).hasSize(1);
        assertOpens(later.get(0), "rise", flood);
    }

    @Test
    void aJobThatComesEveryWeekIsLearnedAfterTwo() {
        List<Incident> incidents =
                grave(Traffic.every(300).incidents(50, steady(day -> during(day % 7, 3.125, 2) ? 5 : 1)));
        assertThat(incidents).extracting(incident -> (int) incident.opened()).containsExactly(3, 10);
    }

    @Test
    void aPulseWaveIsNoHourlyJobAndHidesNoFloodAfterIt() {
        Shape shape = steady(
                day -> during(day, 5.625, 2) ? 30 : during(day, 5.25, 8) && day % (5 * MINUTE) < MINUTE ? 40 : 1);
        List<Incident> incidents = grave(Traffic.every(60).incidents(6, shape));

        assertThat(incidents).hasSize(2);
        assertThat(Traffic.dayOf(incidents.get(0).last().timeMicros())).isGreaterThan(5.25 + 7.9 * HOUR);
        assertOpens(incidents.get(1), "rise", 5.625);
    }

    @Test
    void aFloodThatGrowsBitByBitIsReportedAgainAsItDoes() {
        Shape growing = steady(day -> day > 3.25 ? 3 * Math.pow(160, (day - 3.25) * 4) : 1);
        assertThat(grave(Traffic.every(60).incidents(3.5, growing))).hasSizeBetween(3, 4);
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, 50})
    void twoAttacksAWeekApartLeaveNoEcho(double factor) {
        Shape shape = steady(day -> during(day, 3.5, 2) || during(day, 10.5, 2) ? factor : 1);
        assertThat(grave(Traffic.every(300).incidents(33, shape)))
                .extracting(incident -> (int) incident.opened())
                .containsExactly(3, 10);
    }

    @Test
    void anOutageOfALinkThatIdlesAtNightStaysOpenThroughTheNights() {
        Shape office = Traffic.around(day -> during(day % 1, 0.25, 12) && !during(day, 9.5, 48) ? 500 : 0);
        List<Incident> later = grave(Traffic.every(300).incidents(13, office)).stream()
                .filter(incident -> incident.opened() > 9)
                .toList();

        assertThat(later).hasSize(1);
        assertThat(Traffic.dayOf(later.get(0).last().timeMicros())).isBetween(11.5, 11.6);
    }

    @Test
    void aBlipOfAFifthOfAPerCentIsNoIncidentUnlessMinChangeSaysSo() {
        Shape blip = (day, random) -> during(day, 200 * MINUTE, 1.0 / 60) || during(day, 3.25, 1.0 / 60) ? 501 : 500;
        assertThat(Traffic.every(60).incidents(4, blip)).isEmpty();
        assertThat(Traffic.every(60, "min-change", "0.1%").incidents(4, blip)).hasSize(1);
    }

    @ParameterizedTest
    @ValueSource(doubles = {1, 60, 300})
    void inItsFirstTwoDaysASeriesFollowsItsCycleAndReportsAFlood(double period) {
        Shape shape = steady(day -> (1 + 0.6 * Math.sin(2 * Math.PI * day)) * (during(day, 0.75, 0.5) ? 5 : 1));
        assertThat(Traffic.every(period).incidents(2, shape))
                .extracting(Incident::opened)
                .singleElement()
                .satisfies(opened -> assertThat(opened).isBetween(0.749, 0.754));
    }

    @Test
    void smallSwingsEachWayAreNotAStormOfIncidents() {
        Shape swings = (day, random) ->
                random.nextGaussian(1000, 2) + (during(day, 3, 2) ? 50 * Math.signum(Math.sin(day * 1440)) : 0);
        assertThat(Traffic.every(60).incidents(3.2, swings).stream().filter(incident -> incident.opened() >= 3))
                .extracting(incident -> incident.last().state())
                .containsExactly(Alert.State.CLOSED, Alert.State.CLOSED);
    }
}
