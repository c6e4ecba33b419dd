package dev.tocsin.detectors.water;

import static dev.tocsin.detectors.water.Reservoir.matrix;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.tocsin.detectors.Channels;
import dev.tocsin.detectors.Detector;
import dev.tocsin.detectors.Evidence;
import dev.tocsin.detectors.Finding;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Model;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.Verdict;
import dev.tocsin.detectors.state.Pages;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ParityDetectorTest {
    private static List<Double> statistics(Detector detector, List<Sample> trace) {
        List<Double> statistics = new ArrayList<>();
        for (Sample sample : trace) {
            if (detector.observe(sample) != Verdict.LEARNING) {
                statistics.add(detector.evidence().statistic());
            }
        }
        return statistics;
    }

    private static Finding firstFinding(Detector detector, List<Sample> trace) {
        for (Sample sample : trace) {
            if (detector.observe(sample) == Verdict.ALARM) {
                return detector.finding();
            }
        }
        throw new AssertionError("no alarm");
    }

    @ParameterizedTest
    @ValueSource(strings = {"fma", "wl-cusum", "vtwl-cusum"})
    void theStatisticDoesNotDependOnTheInitialState(String name) {
        Model model = Water.model(name, Reservoir.PLANT, "threshold", "10");
        List<Double> reference = statistics(model.newDetector(new Pages(), 0), new Reservoir(3, 0).withTheft(50));
        assertThat(reference).hasSize(101).anyMatch(statistic -> statistic > 5);
        for (double head : new double[] {-40, 100, 1e6}) {
            assertThat(statistics(model.newDetector(new Pages(), 0), new Reservoir(3, head).withTheft(50)))
                    .zipSatisfy(
                            reference, (actual, expected) -> assertThat(actual).isCloseTo(expected, within(1e-6)));
        }
    }

    @Test
    void aNoiselessTheftGivesSigmaSquaredAndItsTrueStart() {
        Detector detector = Water.detector("fma", Reservoir.PLANT, "threshold", "30");
        Reservoir reservoir = new Reservoir(1, 100);
        for (int age = 0; age < Reservoir.LENGTH; age++) {
            detector.observe(reservoir.next(0.6, 0.6 * age, 0, 0));
        }
        Evidence evidence = detector.evidence();
        assertThat(evidence.statistic()).isCloseTo(32.76, within(1e-9));
        assertThat(evidence.expected() - evidence.observed()).isCloseTo(4.2, within(1e-9));
        Finding finding = detector.finding();
        assertThat(finding.onsetMicros()).isEqualTo(Reservoir.PERIOD_MICROS);
        assertThat(finding.channels()).containsExactly("tank", "junction");
        assertThat(finding.message()).contains("'theft' at 100%", " m where the model expects ");
    }

    @ParameterizedTest
    @ValueSource(strings = {"fma", "wl-cusum", "vtwl-cusum"})
    void theAlertNamesTheAttackThatMatches(String name) {
        Attack spoof = new Attack("spoof", matrix("0"), matrix("0; 1"), matrix("-5; -5; -5; -5"));
        Model model = Water.model(name, Reservoir.plant(Reservoir.SYSTEM, spoof, Reservoir.THEFT), "alpha", "1e-4");
        assertThat(firstFinding(model.newDetector(new Pages(), 0), new Reservoir(1, 100).withTheft(30))
                        .message())
                .contains("'theft'");
        List<Sample> clean = new Reservoir(1, 100).withTheft(30).subList(0, 30);
        Finding finding = firstFinding(
                model.newDetector(new Pages(), 0), Town.change(clean, "junction", 20, 24, head -> head - 5));
        assertThat(finding.message()).contains("'spoof'");
        assertThat(finding.channels()).containsExactly("junction");
    }

    @Test
    void aGapOrAMissingReadingRestartsTheWindowWithoutAnAlarm() {
        Detector detector = Water.detector("fma", Reservoir.PLANT, "threshold", "25");
        Reservoir reservoir = new Reservoir(1, 100);
        for (int round = 0; round < 20; round++) {
            for (int i = 1; i <= 12; i++) {
                assertThat(detector.observe(reservoir.next()))
                        .isEqualTo(i < Reservoir.LENGTH ? Verdict.LEARNING : Verdict.NORMAL);
            }
            if (round % 2 == 0) {
                reservoir.skip(1 + round, -50);
            } else {
                assertThat(detector.observe(reservoir.next(50, 0, Double.NaN, 0)))
                        .isEqualTo(Verdict.LEARNING);
            }
        }
    }

    @Test
    void aFasterFeedIsThinnedAndJitterIsNoGap() {
        List<Sample> trace = new Reservoir(1, 100).withTheft(20);
        List<Sample> faster = new ArrayList<>();
        SplittableRandom random = new SplittableRandom(1);
        for (Sample sample : trace) {
            double[] values =
                    IntStream.range(0, sample.size()).mapToDouble(sample::value).toArray();
            long time = sample.timeMicros() + random.nextLong(5 * Micros.SECOND);
            faster.add(new Sample().set(time, sample.channels(), values));
            faster.add(
                    new Sample().set(time + Reservoir.PERIOD_MICROS / 2, sample.channels(), new double[values.length]));
        }
        Model model = Water.model("fma", Reservoir.PLANT, "threshold", "20");
        assertThat(statistics(model.newDetector(new Pages(), 0), faster))
                .isEqualTo(statistics(model.newDetector(new Pages(), 0), trace));
    }

    /** The third state is never seen, so 𝒞 lacks full rank; the noise is correlated, and every input matrix is used. */
    @Test
    void aGeneralPlantKeepsToItsBudget() {
        StateSpace system = new StateSpace(
                Duration.ofSeconds(1),
                List.of("a", "b"),
                List.of("u"),
                List.of("d"),
                matrix("0.9 0.3 0; -0.2 0.7 0; 0.5 0 0.5"),
                matrix("1; 2; 3"),
                matrix("-1; 0.5; 1"),
                matrix("1 0 0; 2 1 0"),
                matrix("0.5; -3"),
                matrix("4; 1"),
                matrix("4 1.5; 1.5 1"));
        Attack attack = new Attack("leak", matrix("1; 0; 0"), matrix("0; 0"), matrix("3; 3; 3; 3; 3"));
        Detector detector = Water.detector("auto", Reservoir.plant(system, attack), "false-alarm-every", "100");
        SplittableRandom random = new SplittableRandom(1);
        Channels channels = Channels.of(system.channels());
        double[] state = {500, -200, 1e4};
        long time = 0;
        int tests = 0;
        int alarms = 0;
        while (alarms < 3000) {
            double[] inputs = {50 * random.nextGaussian(), 50 * random.nextGaussian()};
            double[] sensors = system.step(state, inputs);
            double shared = random.nextGaussian();
            double[] values = {
                sensors[0] + 2 * shared,
                sensors[1] + 0.75 * shared + Math.sqrt(0.4375) * random.nextGaussian(),
                inputs[0],
                inputs[1]
            };
            Verdict verdict = detector.observe(new Sample().set(time, channels, values));
            tests += verdict == Verdict.LEARNING ? 0 : 1;
            alarms += verdict == Verdict.ALARM ? 1 : 0;
            time += (verdict == Verdict.ALARM ? 2 : 1) * Micros.SECOND;
        }
        assertThat((double) tests / alarms).isCloseTo(100, withinPercentage(5));
    }

    @Test
    void aFeedWithoutAChannelOfTheModelIsRefusedAndExtraOnesAreNoted() {
        Model model = Water.model("fma", Reservoir.PLANT);
        assertThat(model.refuse(Channels.of(List.of("tank", "junction", "pump", "demand_1"))))
                .contains("needs 'demand_2'");
        Channels more = Channels.of(List.of("ph", "demand_2", "tank", "junction", "pump", "demand_1"));
        assertThat(model.refuse(more)).isNull();
        assertThat(model.notes(more)).containsExactly("Ignoring 1 column that the model does not know: 'ph'.");
        assertThat(Water.model("fma", Reservoir.PLANT, "threshold", "40").notes(Reservoir.CHANNELS))
                .singleElement()
                .asString()
                .contains("'theft'", "often be missed");
    }
}
