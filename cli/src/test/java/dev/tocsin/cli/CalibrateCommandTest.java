package dev.tocsin.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tocsin.cli.command.CalibrationFormat;
import dev.tocsin.cli.report.PageData;
import dev.tocsin.detectors.Calibration;
import dev.tocsin.detectors.Calibration.Figure;
import dev.tocsin.detectors.Calibration.Row;
import dev.tocsin.detectors.Calibration.Table;
import dev.tocsin.detectors.series.Catalog;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CalibrateCommandTest {
    private static final String SR = "--detector=sr --mean=1000 --attack-mean=1020 --dispersion=1";

    private static final Calibration SAMPLE = new Calibration(
            List.of("Caught in 13 s.", "By meter a\nb."),
            List.of(new Figure("threshold", "Threshold", 12_345.6), new Figure("arl", "ARL", Double.POSITIVE_INFINITY)),
            List.of(new Table(
                    "rivals",
                    "Rivals",
                    List.of(
                            new Row("one", List.of(new Figure("delay", "Delay", 1.5))),
                            new Row("another", List.of(new Figure("start", "Start", 20)))))));

    private static Cli calibrate(String flags, Object... more) {
        return Cli.run(Stream.concat(Stream.of(("calibrate " + flags).split(" ")), Stream.of(more))
                .toArray());
    }

    @Test
    void textLinesUpItsFiguresAndMarksThoseThatARowLacks() {
        assertThat(CalibrationFormat.TEXT.format(Catalog.all().get(0), SAMPLE)).isEqualTo("""
                Caught in 13 s.
                By meter a\\nb.

                  Threshold    12,346
                  ARL        Infinity

                Rivals
                           Delay  Start
                  one        1.5      -
                  another      -     20""");
    }

    @Test
    void jsonKeepsEveryDigitAndHasNoInfinity() {
        assertThat(CalibrationFormat.JSON.format(Catalog.all().get(0), SAMPLE))
                .contains("\"threshold\":12345.6,\"arl\":null", "\"rivals\":[{\"name\":\"one\",\"delay\":1.5}")
                .hasLineCount(1);
    }

    @Test
    void aBudgetGivesAThresholdThatGivesTheBudgetBack() {
        JsonNode forward = calibrate(SR, "--false-alarm-every=1h", "--interval=1s", "--format=json")
                .json()
                .get(0);
        JsonNode back = calibrate(SR, "--threshold", forward.get("threshold"), "--format=json")
                .json()
                .get(0);

        assertThat(forward.fieldNames()).toIterable().contains("threshold", "arl", "worstDelay", "stationaryDelay");
        assertThat(back.get("arl").asDouble()).isCloseTo(3600, withinPercentage(0.1));
    }

    @ParameterizedTest
    @CsvSource({
        SR + " --false-alarm-every=1000",
        "--detector=rao-cusum --model=example:valley --false-alarm-every=1000",
        "--detector=fma --model=example:reservoir --alpha=0.01"
    })
    void theReportsCurvePassesThroughTheCalibration(String flags, @TempDir Path folder) throws IOException {
        Path page = folder.resolve("page.html");

        Cli run = calibrate(flags, "--format=json", "--report", page);

        assertThat(run.status()).as(run.err()).isZero();
        DoubleSummaryStatistics curve =
                PageData.of(Files.readString(page)).at("/curves/0/points").findValues("threshold").stream()
                        .mapToDouble(JsonNode::asDouble)
                        .summaryStatistics();
        assertThat(run.json().get(0).get("threshold").asDouble()).isBetween(curve.getMin(), curve.getMax());
        assertThat(curve.getCount()).isGreaterThan(3);
    }

    @Test
    void amongSeveralProceduresThePageRingsTheOneThatWasCalibrated(@TempDir Path folder) throws IOException {
        Path page = folder.resolve("page.html");

        calibrate(SR, "--false-alarm-every=1000", "--compare", "--report", page);

        JsonNode data = PageData.of(Files.readString(page));
        assertThat(data.get("curves")).hasSize(4);
        assertThat(data.get("curves")
                        .get(data.get("calibratedCurve").asInt())
                        .get("name")
                        .asText())
                .startsWith("SR,");
    }

    @Test
    void theFlagsTellWhichKindsAutoIsMeant() {
        Cli run = calibrate("--detector=auto --model=example:reservoir --alpha=0.01 --format=json");

        assertThat(run.json().get(0).get("kind").asText()).isEqualTo("water");
        assertThat(run.err()).contains("--kind chooses another");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            --detector=auto --mean=1000      | packet-rate detector 'auto' has no theory to calibrate
            --detector=auto --kind=snr       | snr detector 'auto' has no theory to calibrate
            --detector=cusun                 | did you mean 'cusum'
            --detector=sr --kind=snr         | snr has no detector that can be calibrated
            --detector=sr --meter-noise=1    | --meter-noise: does not apply
            """)
    void aWrongCallSaysWhatToDo(String flags, String error) {
        Cli run = calibrate(flags);

        assertThat(run.status()).isEqualTo(2);
        assertThat(run.err()).contains(error).hasLineCount(1);
    }
}
