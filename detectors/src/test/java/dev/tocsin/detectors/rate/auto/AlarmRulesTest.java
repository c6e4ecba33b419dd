package dev.tocsin.detectors.rate.auto;

import static dev.tocsin.detectors.rate.auto.Traffic.HOUR;
import static dev.tocsin.detectors.rate.auto.Traffic.around;
import static dev.tocsin.detectors.rate.auto.Traffic.during;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tocsin.detectors.DetectionLimits;
import dev.tocsin.detectors.Detector;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.Severity;
import dev.tocsin.detectors.Verdict;
import dev.tocsin.detectors.rate.auto.Traffic.Incident;
import dev.tocsin.detectors.rate.auto.Traffic.Shape;
import dev.tocsin.detectors.series.Monitor;
import dev.tocsin.detectors.state.Pages;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.math3.distribution.PoissonDistribution;
import org.apache.commons.math3.random.Well19937c;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the operator's settings, sampled counts and foresight change. */
class AlarmRulesTest {
    /** A doubling, a halving and a rise of 30%, a day apart. */
    private static final Shape CHANGES =
            around(day -> during(day, 3.25, 1) ? 2000 : during(day, 4.5, 1) ? 500 : during(day, 5.75, 1) ? 1300 : 1000);

    private static Traffic traffic(String... settings) {
        return Traffic.every(
                60,
                Stream.concat(Stream.of("false-alarm-every", "365d"), Stream.of(settings))
                        .toArray(String[]::new));
    }

    @ParameterizedTest
    @CsvSource({
        "direction, both, 3 4 5",
        "direction, rise, 3 5",
        "direction, drop, 4",
        "min-change, 60%, 3",
        "min-change, 0, 3 4 5",
        "min-rate, 900, 3 4 5",
        "min-rate, 1600, 3"
    })
    void settingsChooseAmongTheChanges(String name, String value, String days) {
        assertThat(traffic(name, value).incidents(7, CHANGES).stream()
                        .map(incident -> "" + (int) incident.opened())
                        .collect(Collectors.joining(" ")))
                .isEqualTo(days);
    }

    @Test
    void whatIsNotReportedIsNotLearnedEitherUntilItHasLastedADay() {
        Shape shape = around(day -> during(day, 3.25, 72) ? 0 : during(day, 12.5, 1) ? 600 : day > 9.75 ? 300 : 1000);
        assertThat(traffic("direction", "rise").incidents(13, shape))
                .extracting(Incident::opened)
                .singleElement()
                .satisfies(opened -> assertThat(opened).isBetween(12.499, 12.502));
    }

    @Test
    void changingThemKeepsWhatWasLearned() {
        Monitor other = traffic("direction", "drop", "min-rate", "5", "min-change", "20%", "alarm-above", "1e6")
                .monitor();
        assertThat(other.fingerprint()).isEqualTo(Traffic.every(60).monitor().fingerprint());
    }

    @Test
    void aShareNeedsItsSign() {
        assertThatThrownBy(() -> traffic("min-change", "20").monitor()).hasMessageContaining("like 20%");
    }

    @ParameterizedTest
    @ValueSource(strings = {"alarm-above", "learning-alarm-above"})
    void aFloodFromTheFirstSampleAlarmsAndDoesNotBecomeTheBaseline(String setting) {
        List<Incident> incidents = traffic(setting, "50000")
                .incidents(1, around(day -> day < 0.1 ? 500_000 : during(day, 0.5, 1) ? 5000 : 1000));

        assertThat(incidents).extracting(incident -> incident.last().cause()).containsExactly("recovered", "recovered");
        assertThat(incidents.get(0).opened()).isZero();
        assertThat(incidents.get(0).first().message()).contains("over the set limit of 50,000");
        assertThat(Traffic.dayOf(incidents.get(0).last().timeMicros())).isLessThan(0.1 + HOUR / 2);
        assertThat(incidents.get(1).first().expected()).isBetween(950.0, 1050.0);
    }

    @Test
    void aRateOverTheLimitAlarmsWhateverTheOtherSettingsAndNeverBecomesNormal() {
        List<Incident> incidents = traffic("alarm-above", "1200", "direction", "drop", "min-change", "500%")
                .incidents(9, around(day -> during(day, 3.25, 72) ? 1500 : 1000));

        assertThat(incidents).hasSize(1);
        assertThat(incidents.get(0).first().severity()).isEqualTo(Severity.HIGH);
        assertThat(Traffic.dayOf(incidents.get(0).last().timeMicros())).isBetween(6.25, 6.3);
    }

    @Test
    void aHostThatIsAlwaysOverTheLimitForLearningIsLearnedAfterADay() {
        List<Incident> incidents =
                traffic("learning-alarm-above", "500").incidents(5, around(day -> during(day, 4.25, 1) ? 3000 : 1000));
        assertThat(incidents)
                .extracting(incident -> incident.last().cause())
                .containsExactly("new-normal", "recovered");
    }

    /** One packet in 1,000 is sampled, over 10 s. */
    @ParameterizedTest
    @ValueSource(doubles = {0.002, 0.1, 5})
    void sampledPacketsWeighAsTheirCountAndNotTheirScaledRate(double meanCount) {
        Traffic traffic = Traffic.every(10);
        PoissonDistribution counts = new PoissonDistribution(new Well19937c(1), meanCount, 1e-12, 1000);
        List<Sample> samples =
                traffic.samples(2, (day, random) -> 100.0 * (counts.sample() + (during(day, 1.9, 0.1) ? 200 : 0)));
        samples.forEach(sample -> sample.inStepsOf(100));

        assertThat(traffic.incidents(samples))
                .singleElement()
                .satisfies(incident -> assertThat(incident.opened()).isBetween(1.899, 1.901));
    }

    @Test
    void theLimitsThatASeriesStatesAreWhereItAlarms() {
        List<Sample> history = traffic().samples(5, around(day -> 1000));
        DetectionLimits limits = ((DetectionLimits.Source) after(history)).limits();
        long next = history.get(history.size() - 1).timeMicros() + 60 * Micros.SECOND;

        for (double limit :
                new double[] {limits.sudden().above(), limits.sudden().below()}) {
            double beyond = Math.signum(limit - 1000) * 40;
            assertThat(after(history).observe(new Sample().set(next, limit + beyond)))
                    .isEqualTo(Verdict.ALARM);
            assertThat(after(history).observe(new Sample().set(next, limit - beyond)))
                    .isEqualTo(Verdict.NORMAL);
        }
    }

    @Test
    void aRiseIsForeseenOnlyWellPastItsThreshold() {
        List<Sample> history = traffic().samples(5, around(day -> 1000));
        long later = history.get(history.size() - 1).timeMicros() + 180 * Micros.SECOND;
        Detector detector = after(history);

        assertThat(detector.foresee(new Sample().set(later, 1250))).isNull();
        assertThat(detector.foresee(new Sample().set(later, 10_000)).finding().message())
                .startsWith("The rate jumped to 10,000 packets/s, 10 times the usual");
    }

    private static Detector after(List<Sample> history) {
        Detector detector = traffic().monitor().model().newDetector(new Pages(), 0);
        history.forEach(detector::observe);
        return detector;
    }
}
