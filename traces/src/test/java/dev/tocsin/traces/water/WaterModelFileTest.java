package dev.tocsin.traces.water;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.tocsin.detectors.Budget;
import dev.tocsin.detectors.Channels;
import dev.tocsin.detectors.Detector;
import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Plant;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.Verdict;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.detectors.state.Pages;
import dev.tocsin.detectors.water.LearnedPlant;
import dev.tocsin.detectors.water.PhysicalPlant;
import dev.tocsin.detectors.water.RelationFit;
import dev.tocsin.detectors.water.WaterDetectors;
import dev.tocsin.schemas.yaml.Yaml;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.ZoneId;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WaterModelFileTest {
    private static String frozen(String type) throws IOException {
        String file = type.contains(".") ? type : type + ".v1";
        return Files.readString(Path.of("src/test/resources/dev/tocsin/traces/water", file + ".yaml"));
    }

    private static Plant read(String text) {
        return WaterModelFile.read(() -> Yaml.parse("plant.yaml", text));
    }

    private static Detector detector(String text) {
        return WaterDetectors.types()
                .get(0)
                .factory()
                .build(Settings.of("model", "plant.yaml", "threshold", "20"), (kind, location) -> read(text))
                .newDetector(new Pages(), 0);
    }

    private static List<String> withoutComments(String text) {
        return text.lines().filter(line -> !line.startsWith("#")).toList();
    }

    @ParameterizedTest
    @CsvSource({"learned.v1", "learned.v2"})
    void aFrozenLearnedModelIsWrittenBackAsItWasRead(String file) throws IOException {
        String text = frozen(file);
        assertThat(withoutComments(LearnedWriter.write((LearnedPlant) read(text))))
                .isEqualTo(withoutComments(text));
    }

    @Test
    void aFrozenLearnedModelKeepsItsMeaning() throws IOException {
        Detector detector = detector(frozen("learned"));
        Channels channels = Channels.of(List.of("pressure", "level", "pump \"A\": état"));
        long sixInTokyo = Micros.of(Duration.ofHours(21));
        detector.observe(
                new Sample().set(sixInTokyo - Micros.of(Duration.ofHours(1)), channels, new double[] {52.01, 4.01, 0}));
        assertThat(detector.observe(new Sample().set(sixInTokyo, channels, new double[] {0.01, 2.01, 1})))
                .isEqualTo(Verdict.ALARM);
        double[] expected = new double[3];
        double[] margin = {Double.NaN, Double.NaN, Double.NaN};
        detector.expectations(expected, margin);
        assertThat(expected[0])
                .isCloseTo(53 + 4 * 0.5 + 0.5 * 1.01 + 0.25 * 0.99 * 0.99 - 0.125 * 1.01 * 1.01 + 2 - 1, within(1e-9));
        assertThat(margin[0]).isCloseTo(3 * 0.1 * 2 * 1 * 5, within(1e-3));
    }

    @Test
    void aFrozenModelWithDriftKeepsItsMeaning() throws IOException {
        Detector detector = detector(frozen("learned.v2"));
        Channels channels = Channels.of(List.of("ph"));
        for (int minute = 0; minute < 10; minute++) {
            detector.observe(new Sample().set(minute * 60L * Micros.SECOND, channels, new double[] {7.654321987}));
        }
        detector.observe(new Sample().set(600 * Micros.SECOND, channels, new double[] {9.154321987}));
        assertThat(detector.evidence().expected()).isCloseTo(7.654, within(1e-3));
        assertThat(detector.evidence().statistic()).isCloseTo((1.5 / 0.1 - 3) / 0.5, within(1e-2));
    }

    @Test
    void aFrozenStateSpaceModelKeepsItsMeaning() throws IOException {
        Detector detector = detector(frozen("state-space"));
        Channels channels =
                Channels.of(List.of("reservoir_head", "junction_head", "pump_flow", "demand_1", "demand_2"));
        for (int age = 0; age < 8; age++) {
            double head = 100 + 0.5 * (2 - 0.25 - 0.5) * age;
            detector.observe(new Sample()
                    .set(100 * Micros.SECOND * age, channels, new double[] {head - 0.6 * age, head - 7.5, 2, 0.25, 0.5
                    }));
        }
        assertThat(detector.evidence().statistic()).isCloseTo(32.76, within(1e-9));
    }

    @Test
    void anyChannelNameSurvivesAFit() {
        List<String> names =
                List.of("no", "1e3", "a: b # c", "*ref", "tab\there", "line\nbreak", "back\\slash", "${HOME}", "水位 🚰");
        Channels channels = Channels.of(names);
        SplittableRandom random = new SplittableRandom(1);
        RelationFit fit = new RelationFit();
        for (int row = 0; row < 400; row++) {
            double shared = 10 * random.nextGaussian();
            fit.add(
                    "plant",
                    new Sample()
                            .set(
                                    row * 500_000L,
                                    channels,
                                    random.doubles(names.size())
                                            .map(own -> own + shared)
                                            .toArray()));
        }
        LearnedPlant plant = fit.fit(ZoneId.of("+05:30"), Budget.DEFAULT).plant();
        assertThat(plant.names()).isEqualTo(names);
        assertThat(read(LearnedWriter.write(plant))).isEqualTo(plant);
    }

    @Test
    void aPlantNeedsNoInputsAndAMatrixOfOneNoBrackets() {
        PhysicalPlant plant = (PhysicalPlant) read("""
                type: state-space
                version: 1
                period: 1s
                sensors: [level]
                A: 1
                C: 1
                R: 0.01
                attacks:
                  leak: {Ba: 1, profile: [-0.2, -0.2, -0.2]}
                """);
        assertThat(plant.attacks())
                .singleElement()
                .extracting(attack -> attack.length())
                .isEqualTo(3);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            state-space | type: state-space    | type: statespace     | 2  | state-space
            state-space | version: 1           | version: 2           | 3  | needs a newer Tocsin
            state-space | period: 100s         | period: 100          | 4  | period
            state-space | [pump_flow]          | [junction_head]      | 7  | 'junction_head' is named twice
            state-space | {reservoir_head: m,  | {reservoir: m,       | 9  | reservoir
            state-space | A: [[1]]             | A: [[1, 0]]          | 11 | a row and a column for each state
            state-space | F: [[-0.5, -0.5]]    | F: [[-0.5]]          | 13 | a column for each demand
            state-space | C: [[1], [1]]        | C: [[1], [1, 2]]     | 14 | row 2 has 2 numbers
            state-space | C: [[1], [1]]        | C: [[1], [one]]      | 14 | number
            state-space | R: [[1, 0], [0, 1]]  | R: [[1, 0], [0, 0]]  | 17 | 'junction_head' must be above zero
            state-space | R: [[1, 0], [0, 1]]  | R: [[1, 2], [2, 1]]  | 17 | not positive definite
            state-space | R: [[1, 0], [0, 1]]  | R: [[1, 0], [0.5, 1]] | 17 | must be symmetric
            state-space | [[0.5, 0.5, 0, 0]]   | [[0.5, 0.5]]         | 21 | a column for each column of the profile
            state-space | Da: [[0, 0, 0, 0],   | Da: [[0, 0, 1, 0],   | 20 | undetectable
            state-space | state: [100]         | state: [100, 1]      | 34 | one for each state
            learned     | [0.5, previous, "level"] | [0.5, previous, "lvl"] | 17 | 'lvl' is not listed
            learned     | [2, sine, 1]         | [2, sine, 4]         | 20 | from 1 to 3 whole cycles
            learned     | [2, sine, 1]         | [2, sine]            | 20 | a coefficient, a form and a channel
            learned     | noise: 0.1           | noise: 0             | 13 | must be above zero
            learned     | version: 1           | version: 3           | 3  | needs a newer Tocsin
            learned     | least-noise: 0.01    | drift: 1             | 32 | drift
            learned.v2  | drift: 1.5           | drift: -1            | 11 | must not be below zero
            learned.v2  | blocks: 96           | blocks: 0            | 20 | above zero
            learned     | Asia/Tokyo           | Asia/Nowhere         | 5  | zone
            learned     | samples: 8760        | samples: 0           | 35 | above zero
            """)
    void aMistakeIsNamedWithItsLine(String type, String right, String wrong, int line, String cause)
            throws IOException {
        String text = frozen(type).replace(right, wrong);
        assertThatThrownBy(() -> read(text))
                .isInstanceOf(InputException.class)
                .hasMessageStartingWith("plant.yaml, line " + line + ": ")
                .hasMessageContaining(cause);
    }
}
