package dev.tocsin.traces.grid;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.tocsin.detectors.Calibration;
import dev.tocsin.detectors.Channels;
import dev.tocsin.detectors.Kind;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.grid.residual.Coverage;
import dev.tocsin.detectors.grid.residual.MeterModel;
import dev.tocsin.detectors.grid.residual.ResidualSource;
import dev.tocsin.detectors.series.Catalog;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.detectors.state.Pages;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.commons.math3.distribution.ChiSquaredDistribution;
import org.apache.commons.math3.stat.inference.KolmogorovSmirnovTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** MATPOWER's own cases, against values from a separate implementation. */
class PublishedCasesTest {
    private static final Map<String, MeterModel> READ = new HashMap<>();

    private static Path data() {
        String folder = System.getenv("TOCSIN_DATA");
        assumeTrue(folder != null, "TOCSIN_DATA does not name the folder of test data");
        return Path.of(Objects.requireNonNull(folder));
    }

    static MeterModel model(String name) {
        return READ.computeIfAbsent(
                name, key -> (MeterModel) new GridSupport().readModel(data().resolve("matpower/" + key + ".m")));
    }

    @ParameterizedTest
    @CsvSource({
        "case4gs, 4, 1, 0, 12.34, 17.2, 8, 5",
        "case57, 80, 24, 1, 40.88, 12.0, 137, 81",
        "case118, 186, 69, 9, 65.35, 11.4, 304, 187",
        "case2383wp, 2896, 514, 644, 168.39, 10.8, 5279, 2897"
    })
    void hasTheReferenceFigures(
            String name,
            int flows,
            int redundancy,
            int critical,
            double threshold,
            double delay,
            int all,
            int allRedundancy) {
        MeterModel model = model(name);
        Calibration answer = Objects.requireNonNull(
                        Catalog.find(Kind.GRID, "rao-cusum").calibrator())
                .calibrate(
                        Settings.of("model", name, "meters", "flows", "false-alarm-every", "1000"),
                        (kind, location) -> model);
        assertThat(Stream.of("meters", "redundancy", "criticalMeters").map(field -> (int) answer.figure(field)))
                .containsExactly(flows, redundancy, critical);
        assertThat(answer.figure("threshold")).isCloseTo(threshold, withinPercentage(1));
        assertThat(answer.figure("worstDelay")).isCloseTo(delay, withinPercentage(1));
        assertThat(Coverage.of(model, model.space(model.matching("*"))))
                .isEqualTo(new Coverage(all, allRedundancy, 0, List.of()));
    }

    /** The chain takes Q to be χ² with r degrees, whatever the load.  */
    @ParameterizedTest
    @ValueSource(strings = {"case4gs", "case57", "case89pegase", "case118", "case300", "case2383wp"})
    void theSumOfSquaresHasItsLawUnderAMovingLoad(String name) {
        MeterModel model = model(name);
        ResidualSource.Reader reader = ResidualSource.of(model).newReader(new Pages());
        double[] sums = new Grids(model, 1, Settings.of("duration", "400s", "attack", "none"))
                .samples.stream()
                        .mapToDouble(sample -> Objects.requireNonNull(reader.read(sample)).sumOfSquares)
                        .toArray();
        assertThat(new KolmogorovSmirnovTest()
                        .kolmogorovSmirnovTest(
                                new ChiSquaredDistribution(reader.space().degrees()), sums))
                .isGreaterThan(0.001);
    }

    @Test
    void theFirstCleanRowHasTheReferenceSumOfSquares() throws IOException {
        List<List<String>> rows = Files.readAllLines(data().resolve("grid/clean.csv")).stream()
                .limit(2)
                .map(line -> Arrays.stream(line.split(",", -1)).skip(1).toList())
                .toList();
        Sample sample = new Sample()
                .set(
                        0,
                        Channels.of(rows.get(0)),
                        rows.get(1).stream().mapToDouble(Double::parseDouble).toArray());
        assertThat(Objects.requireNonNull(ResidualSource.of(model("case57"))
                                .newReader(new Pages())
                                .read(sample))
                        .sumOfSquares)
                .isCloseTo(73.65, within(0.005));
    }
}
