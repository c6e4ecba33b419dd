package dev.tocsin.detectors.rate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.tocsin.detectors.Detector;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.Verdict;
import dev.tocsin.detectors.rate.design.Procedure;
import dev.tocsin.detectors.rate.procedure.BaselineWarmUp;
import dev.tocsin.detectors.state.Pages;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class ProcedureDetectorTest {
    private final Random random = new Random(1);
    private Detector detector = Flags.model(Procedure.SR, "").newDetector(new Pages(), 1);
    private long second;

    private void watch(Procedure procedure, String flags) {
        detector = Flags.model(procedure, flags).newDetector(new Pages(), 1);
    }

    private List<Verdict> feed(int samples, double level, double noise) {
        List<Verdict> verdicts = new ArrayList<>();
        for (int i = 0; i < samples; i++) {
            verdicts.add(detector.observe(
                    new Sample().set(second++ * Micros.SECOND, level + noise * random.nextGaussian())));
        }
        return verdicts;
    }

    /** (2.5) and Page's recursion, with the likelihood ratio as section 5 prints it. */
    @ParameterizedTest
    @EnumSource(names = {"CUSUM", "SR", "SR_R"})
    void followsThePapersRecursion(Procedure procedure) {
        double mu = 50;
        double theta = 44;
        double a = 2;
        watch(procedure, Flags.change(mu, theta, a) + " threshold 40 head-start 3");
        double statistic = 3;
        int alarms = 0;
        for (int i = 0; i < 5000; i++) {
            double x = Math.abs(mu + 10 * random.nextGaussian());
            statistic = (procedure == Procedure.CUSUM ? Math.max(1, statistic) : 1 + statistic)
                    * Math.sqrt(mu / theta)
                    * Math.exp((theta - mu) / (2 * a) * (x * x / (theta * mu) - 1));
            assertThat(feed(1, x, 0).contains(Verdict.ALARM)).isEqualTo(statistic >= 40);
            assertThat(detector.evidence().statistic()).isCloseTo(statistic, withinPercentage(1e-8));
            if (statistic >= 40) {
                statistic = 3;
                alarms++;
            }
        }
        assertThat(alarms).isPositive();
    }

    @Test
    void learnsForAHundredSamplesAndThenExplainsAFloodAndAnOutage() {
        assertThat(feed(100, 1000, 30)).containsOnly(Verdict.LEARNING);
        assertThat(feed(500, 1000, 30)).containsOnly(Verdict.NORMAL);
        assertThat(feed(1, 5000, 0)).containsExactly(Verdict.ALARM);
        assertThat(detector.finding().onsetMicros()).isEqualTo(600 * Micros.SECOND);
        assertThat(detector.finding().message())
                .startsWith("The packet rate rose to 5,000 packets/s, 5 times the normal");
        assertThat(feed(20, 1000, 30)).endsWith(Verdict.NORMAL).doesNotContain(Verdict.ALARM);
        assertThat(feed(1, 0, 0)).containsExactly(Verdict.ALARM);
        assertThat(detector.finding().message())
                .startsWith("The packet rate fell to 0 packets/s, 100% below the normal");
    }

    @Test
    void learnsOnlyThePeriodWhenTheBaselineIsGiven() {
        watch(Procedure.SR, "mean 1000 dispersion 1");
        assertThat(feed(BaselineWarmUp.PERIOD_SAMPLES, 1000, 30)).containsOnly(Verdict.LEARNING);
        assertThat(feed(1, 5000, 0)).containsExactly(Verdict.ALARM);
    }

    @Test
    void aBurstInTheWarmUpDoesNotBlindIt() {
        feed(40, 1000, 30);
        feed(3, 1e6, 0);
        feed(57, 1000, 30);
        assertThat(feed(200, 1000, 30)).containsOnly(Verdict.NORMAL);
        assertThat(feed(20, 1200, 30)).contains(Verdict.ALARM);
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, 7, 1e9})
    void aConstantSeriesIsQuietUntilItMoves(double level) {
        assertThat(feed(5000, level, 0)).doesNotContain(Verdict.ALARM);
        assertThat(feed(1, 2 * level + 100, 0)).containsExactly(Verdict.ALARM);
    }

    @ParameterizedTest
    @EnumSource(Procedure.class)
    void aFaintAttackStaysOneIncidentBetweenItsAlarms(Procedure procedure) {
        watch(procedure, Flags.change(1000, 1015, 1) + " interval 1s");
        List<Verdict> attack = feed(3000, 1015, 32);
        assertThat(attack.subList(attack.indexOf(Verdict.ALARM), attack.size())).doesNotContain(Verdict.NORMAL);
        assertThat(feed(300, 1000, 32)).endsWith(Verdict.NORMAL);
    }

    @Test
    void takesALastingLevelAsTheNewNormalWithoutAnotherWarmUp() {
        feed(200, 1000, 30);
        feed(150, 2000, 40);
        detector.acceptAsNormal();
        assertThat(feed(500, 2000, 40)).containsOnly(Verdict.NORMAL);
        assertThat(feed(1, 1000, 0)).containsExactly(Verdict.ALARM);
    }
}
