package dev.tocsin.traces.grid;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.tocsin.detectors.Channels;
import dev.tocsin.detectors.Finding;
import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Plant;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.grid.residual.MeterModel;
import dev.tocsin.detectors.grid.residual.ResidualCovariance;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.traces.Fitter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GridModelFileTest {
    @TempDir
    Path folder;

    private Plant read(String text) throws IOException {
        return new GridSupport().readModel(Files.writeString(folder.resolve("grid.yaml"), text));
    }

    private static Plant frozen(String name) {
        return new GridSupport().readModel(Path.of("src/test/resources/frozen", name));
    }

    @Test
    void opensAMatrixOfVersionOne() {
        MeterModel model = (MeterModel) frozen("grid-matrix.v1.yaml");
        assertThat(IntStream.range(0, 4).mapToDouble(meter -> model.response(meter, new double[] {1, 10})))
                .containsExactly(-500.0, -3600.0, -2500.0, 6100.0);
        assertThat(IntStream.range(0, 4).mapToDouble(model::noiseMw)).containsExactly(0.5, 0.5, 0.5, 2.0);
        assertThat(model.offsetMw(1)).isEqualTo(1.5);
        Grids attacked = new Grids(model, 1, Settings.of("duration", "10m", "attack-size", "30"));
        assertThat(attacked.alarms(Grids.detector("auto", model, Settings.NONE)).firstKey())
                .isEqualTo(360);
    }

    @Test
    void opensACaseOfVersionOneBesideItsFile() {
        MeterModel model = (MeterModel) frozen("grid-case.v1.yaml");
        assertThat(model.names()).isEqualTo(Grids.VALLEY.names());
        assertThat(Stream.of("flow_1_2", "inj_1", "inj_2")
                        .map(name -> model.noiseMw(model.names().indexOf(name))))
                .containsExactly(1.0, 2.0, 0.1);
    }

    @Test
    void takesNoiseAsAShareOfTheReading() throws IOException {
        MeterModel model = (MeterModel)
                read("type: matrix\nversion: 1\nh: {a: [1], b: [1], c: [1]}\nnoise: {'*': 1%, b: 2%+3, c: 5}");
        assertThat(IntStream.range(0, 3).mapToDouble(meter -> Math.rint(100 * model.noiseMw(meter, -200))))
                .containsExactly(200.0, 500.0, 500.0);
        assertThat(model.noiseMw(0, 0)).isEqualTo(0.1);
    }

    @Test
    void opensResidualsOfVersionOne() {
        ResidualCovariance covariance = (ResidualCovariance) frozen("grid-residuals.v1.yaml");
        assertThat(covariance.history()).isEqualTo(new ResidualCovariance.History(600, 1, 0.01));
        assertThat(covariance.meters()).last().isEqualTo(new ResidualCovariance.Meter("b", -0.02, 0.5, List.of(-1.0)));
    }

    private static Fitter.Fit fit(List<Sample> samples) {
        return new GridFitter().fit(Settings.NONE, sink -> samples.forEach(sample -> sink.accept("grid", sample)));
    }

    @Test
    void aFitFindsTheRankAndThenTheAttackedMeter() throws IOException {
        Fitter.Fit fit = fit(new Grids("duration", "20m", "attack", "none", "values", "residuals").samples);
        assertThat(fit.report())
                .contains("Their covariance has rank 12, so it is singular, as an estimator's is.")
                .noneMatch(line -> line.startsWith("Warning"));
        Plant plant = read(fit.modelFile());
        assertThat(CovarianceFile.write((ResidualCovariance) plant)).isEqualTo(fit.modelFile());
        Grids attacked = new Grids(
                Grids.VALLEY,
                2,
                Settings.of("duration", "2m", "values", "residuals", "attack-meter", "flow_3_5", "attack-size", "15"));
        Map.Entry<Integer, Finding> first =
                attacked.alarms(Grids.detector("auto", plant, Settings.NONE)).firstEntry();
        assertThat(first.getKey()).isEqualTo(72);
        assertThat(first.getValue().channels()).containsExactly("flow_3_5");
    }

    @Test
    void aFitWarnsOfRawReadingsAndRefusesAShortHistory() {
        List<Sample> readings = new Grids("attack", "none").samples;
        assertThat(fit(readings).report()).last().asString().contains("raw readings rather than residuals");
        assertThatThrownBy(() -> fit(readings.subList(0, 10))).hasMessageContaining("at least 30 samples");
    }

    @Test
    void aLongHistoryIsThinnedEvenlyAndOddNamesSurvive() throws IOException {
        Channels names = Channels.of(List.of("\"a\": #1\n", "bø\u007f\ud83d\ude00"));
        Random random = new Random(1);
        Fitter.Fit fit = fit(IntStream.range(0, 100_000)
                .mapToObj(n -> new Sample()
                        .set(n, names, new double[] {n / 1e4 + random.nextGaussian(), random.nextGaussian()}))
                .toList());
        ResidualCovariance covariance = (ResidualCovariance) read(fit.modelFile());
        assertThat(covariance.history().samples()).isBetween(16_000, 32_768);
        assertThat(covariance.meters().get(0).meanMw()).isCloseTo(5, within(0.05));
        assertThat(covariance.meters())
                .extracting(ResidualCovariance.Meter::name)
                .isEqualTo(names.names());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            {period: 1h}                                                  | not a grid model
            {type: matrx}                                                 | did you mean 'matrix'
            {type: matrix, version: 2}                                    | only version 1
            {type: matrix, version: 1, h: {a: [1, 2], b: [1]}}            | b: has 1 coefficient, but H has 2 columns
            {type: matrix, version: 1, h: {a: {0: 1}}}                    | a whole number from 1
            {type: matrix, version: 1, h: {a: [1]}, noise: {b: 1}}        | no meter 'b'
            {type: matrix, version: 1, h: {a: [1]}, noise: 0}             | noise must lie between
            {type: matrix, version: 1, h: {a: [1]}, nois: 1}              | did you mean 'noise'
            {type: case, version: 1, case: absent.m}                      | absent.m: no such file
            {type: residuals, version: 1, samples: 99, degrees: 1, autocorrelation: 0, meters: []} | no meter
            """)
    void aWrongFileIsRefusedAtItsLine(String text, String problem) {
        assertThatThrownBy(() -> read(text))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("grid.yaml, line 1")
                .hasMessageContaining(problem);
    }
}
