package dev.tocsin.detectors.grid;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tocsin.detectors.Channels;
import dev.tocsin.detectors.Detector;
import dev.tocsin.detectors.Finding;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Model;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.Verdict;
import dev.tocsin.detectors.state.Pages;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class AutoGridTest {
    private static final Mesh MESH = new Mesh(3);
    private static final Model STATED = MESH.build("auto", "meter-noise", "1");

    private static Mesh.Alarm only(Model model, List<Sample> samples) {
        List<Mesh.Alarm> alarms = Mesh.openings(model, samples);
        assertThat(alarms).hasSize(1);
        return alarms.get(0);
    }

    @Test
    void namesABiasedMeterAndItsSize() {
        Mesh.Alarm alarm = only(STATED, MESH.readings(500, 1, Mesh.bias("flow_5_6", -40, 200, 300)));
        assertThat(alarm.sample()).isEqualTo(200);
        assertThat(alarm.finding().cause()).isEqualTo("bias");
        assertThat(alarm.finding().channels()).containsExactly("flow_5_6");
        assertThat(alarm.finding().message()).containsPattern("flow_5_6 reads about (38|39|40|41|42) MW too low");
        assertThat(alarm.evidence().observed() - alarm.evidence().expected()).isCloseTo(-40, within(3.0));
    }

    @Test
    void datesASmallBiasBackToItsStart() {
        Mesh.Alarm alarm = only(STATED, MESH.readings(700, 2, Mesh.bias("flow_5_6", 1.5, 200, 400)));
        assertThat(alarm.sample()).isBetween(205, 260);
        assertThat(alarm.finding().channels()).containsExactly("flow_5_6");
        assertThat(Micros.toSeconds(alarm.finding().onsetMicros())).isCloseTo(200, within(12.0));
    }

    @Test
    void namesEveryOneOfSeveralBiasedMetersStrongestFirst() {
        Map<String, Double> biases = Map.of("flow_2_3", 20.0, "flow_7_8", -35.0);
        Mesh.Alarm alarm = only(
                STATED,
                MESH.readings(
                        300,
                        3,
                        (n, meter, random) ->
                                random.nextGaussian() + (n >= 200 ? biases.getOrDefault(meter, 0.0) : 0)));
        assertThat(alarm.finding().channels()).containsExactly("flow_7_8", "flow_2_3");
    }

    @Test
    void saysWhenAnotherMeterWouldLookTheSame() {
        List<String> flows = MESH.model.names().names().stream()
                .filter(name -> name.startsWith("flow"))
                .toList();
        List<Sample> samples = MESH.readings(300, 3, Mesh.bias("flow_2_3", 40, 200, 300)).stream()
                .map(sample -> new Sample()
                        .set(sample.timeMicros(), Channels.of(flows), Arrays.copyOf(Mesh.values(sample), flows.size())))
                .toList();
        Finding finding = only(STATED, samples).finding();
        assertThat(finding.channels()).containsExactlyInAnyOrder("flow_2_3", "flow_3_6");
        assertThat(finding.message()).contains("would look the same");
    }

    @Test
    void tellsNoiseFromBias() {
        Finding one = only(
                        STATED,
                        MESH.readings(
                                300,
                                4,
                                (n, meter, random) ->
                                        random.nextGaussian() * (n >= 200 && meter.equals("flow_5_6") ? 3 : 1)))
                .finding();
        assertThat(one.cause()).isEqualTo("noise");
        assertThat(one.channels()).containsExactly("flow_5_6");
        Finding all = only(
                        STATED,
                        MESH.readings(300, 4, (n, meter, random) -> random.nextGaussian() * (n >= 200 ? 1.6 : 1)))
                .finding();
        assertThat(all.message()).startsWith("The meters disagree");
    }

    @Test
    void findsABiasThatWasThereFromTheFirstSample() {
        Mesh.Alarm alarm = only(STATED, MESH.readings(200, 5, Mesh.bias("flow_5_6", 4, 0, 200)));
        assertThat(alarm.sample()).isLessThan(30);
        assertThat(alarm.finding().channels()).containsExactly("flow_5_6");
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.4, 1, 2.5})
    void keepsItsBudgetWhenTheStatedNoiseIsWrong(double actual) {
        List<Sample> clean = MESH.readings(15_000, 6, (n, meter, random) -> actual * random.nextGaussian());
        assertThat(Mesh.alarms(MESH.build("auto", "meter-noise", "1", "false-alarm-every", "200"), clean))
                .isBetween(25L, 85L);
        assertThat(only(
                                STATED,
                                MESH.readings(
                                        300,
                                        6,
                                        (n, meter, random) -> actual
                                                * Mesh.bias("flow_5_6", 4, 200, 300)
                                                        .on(n, meter, random)))
                        .sample())
                .isBetween(200, 210);
    }

    @Test
    void doesNotLearnANoiseFarAboveTheStatedOne() {
        assertThat(only(STATED, MESH.readings(100, 7, (n, meter, random) -> 10 * random.nextGaussian()))
                        .sample())
                .isLessThan(3);
    }

    static Stream<Named<Mesh.Errors>> realisticErrors() {
        Map<String, Double> last = new HashMap<>();
        return Stream.of(
                Named.of(
                        "one noisy meter",
                        (n, meter, random) -> random.nextGaussian() * (meter.equals("inj_5") ? 2.5 : 1)),
                Named.of(
                        "autocorrelated",
                        (n, meter, random) ->
                                last.merge(meter, 0.7 * random.nextGaussian(), (old, fresh) -> 0.7 * old + fresh)),
                Named.of(
                        "following the load",
                        (n, meter, random) -> random.nextGaussian() * (1 + 0.2 * Math.sin(n / 2000.0))),
                Named.of(
                        "Laplace",
                        (n, meter, random) ->
                                (random.nextBoolean() ? 1 : -1) * Math.log(random.nextDouble()) / Math.sqrt(2)),
                Named.of("gaps", (n, meter, random) -> random.nextInt(20) == 0 ? Double.NaN : random.nextGaussian()));
    }

    @ParameterizedTest
    @MethodSource("realisticErrors")
    void staysQuietOnErrorsThatAreNotWhiteAndNormal(Mesh.Errors errors) {
        assertThat(Mesh.openings(STATED, MESH.readings(12_000, 8, errors))).noneMatch(alarm -> alarm.sample() > 300);
    }

    @Test
    void findsAnAttackWhileOtherMetersAreMissing() {
        Mesh.Errors bias = Mesh.bias("flow_5_6", 10, 200, 300);
        Mesh.Alarm alarm = only(
                STATED,
                MESH.readings(
                        300,
                        9,
                        (n, meter, random) -> meter.startsWith("inj") && random.nextInt(4) == 0
                                ? Double.NaN
                                : bias.on(n, meter, random)));
        assertThat(alarm.sample()).isBetween(200, 202);
        assertThat(alarm.finding().channels()).first().isEqualTo("flow_5_6");
    }

    @Test
    void takesResidualsWithAModelWithAFitOrWithNeither() {
        List<Sample> residuals = MESH.residuals(600, 10, Mesh.bias("flow_5_6", 30, 400, 500));
        for (Model model : List.of(STATED, Mesh.build("auto", MESH.fitted(1000, 11)), Mesh.withoutModel("auto"))) {
            Mesh.Alarm alarm = only(model, residuals);
            assertThat(alarm.sample()).isEqualTo(400);
            assertThat(alarm.finding().message()).containsPattern("flow_5_6 reads about (2[7-9]|3[0-3]) MW too high");
        }
    }

    @Test
    void saysThatRawReadingsNeedAModel() {
        List<Sample> flows = MESH.residuals(300, 14, Mesh.NORMAL).stream()
                .map(sample -> new Sample()
                        .set(
                                sample.timeMicros(),
                                sample.channels(),
                                Arrays.stream(Mesh.values(sample))
                                        .map(mw -> mw + (sample.timeMicros() < 250 * Micros.SECOND ? 100 : 110))
                                        .toArray()))
                .toList();
        assertThat(only(Mesh.withoutModel("auto"), flows).finding().message()).contains("look like raw readings");
    }

    @Test
    void afterANewNormalOnlyAFurtherChangeRaisesAnAlarm() {
        Detector detector = STATED.newDetector(new Pages(), 1);
        List<Integer> alarms = new ArrayList<>();
        List<Sample> samples = MESH.readings(
                1000,
                12,
                (n, meter, random) -> Mesh.bias("flow_5_6", 20, 100, 1000).on(n, meter, random)
                        + (n >= 900 && meter.equals("inj_2") ? 30 : 0));
        for (int n = 0; n < samples.size(); n++) {
            if (detector.observe(samples.get(n)) == Verdict.ALARM && n > 200) {
                alarms.add(n);
            } else if (n == 200) {
                detector.acceptAsNormal();
            }
        }
        assertThat(alarms).first().isEqualTo(900);
    }

    @Test
    void chartsEachMeterAgainstWhatTheOthersImply() {
        Detector detector = STATED.newDetector(new Pages(), 1);
        List<Sample> samples = MESH.readings(201, 13, Mesh.bias("flow_5_6", 40, 200, 201));
        samples.forEach(detector::observe);
        double[] expected = new double[MESH.model.names().size()];
        double[] margin = new double[expected.length];
        detector.expectations(expected, margin);
        int meter = MESH.space.meter("flow_5_6");
        assertThat(samples.get(200).value(meter) - expected[meter]).isCloseTo(40, within(margin[meter]));
        assertThat(margin[meter]).isBetween(3.0, 4.5);
    }
}
