package dev.tocsin.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What every command does with a call, right or wrong. */
class CallsTest {
    @TempDir
    Path directory;

    @ParameterizedTest
    @ValueSource(strings = {"demo", "run", "replay", "alerts", "scan", "convert", "fit", "calibrate", "simulate"})
    void helpHasAnExample(String command) {
        assertThat(Cli.ok(command, "--help").out()).contains("  tocsin " + command);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            scna                                       | scan
            scan x.csv --kind packet-rate --detektor a | --detector
            scan x.csv --kind pakcet-rate              | packet-rate
            scan missing.csv --kind snr                | missing.csv
            scan x.csv --kind snr --attack-mean 5      | does not apply
            run --kafka-port 1                         | --embedded
            run --config missing.yaml                  | missing.yaml
            replay x.csv --kind snr --speed 0          | --speed
            simulate --kind snr --duration 5           | not a duration
            fit x.csv --kind snr --out y               | snr
            """)
    void aWrongCallIsOneLineAndStatusTwo(String call, String named) {
        Cli run = Cli.run((Object[]) call.split(" ", -1));

        assertThat(run.status()).isEqualTo(2);
        assertThat(run.out()).isEmpty();
        assertThat(run.err()).hasLineCount(1).contains(named);
    }

    @Test
    void theValueOfAnUnknownFlagIsNotRepeated() {
        assertThat(Cli.run("alerts", "--secret", "hunter2").err()
                        + Cli.run("alerts", "--secret=hunter2").err())
                .contains("--secret")
                .doesNotContain("hunter2");
    }

    @Test
    void aBacktestPlacesAWrongSettingAtItsLineOrItsFlag() throws IOException {
        Path config = Files.writeString(
                directory.resolve("tocsin.yaml"), "monitors:\n- kind: packet-rate\n- kind: snr\n  detector: cusm\n");

        assertThat(Cli.run("scan", "x.csv", "--config", config, "--monitor", "snr")
                        .err())
                .contains("tocsin.yaml, line 4");
        assertThat(Cli.run("scan", "x.csv", "--config", config, "--monitor", "snr", "--detector", "x")
                        .err())
                .contains("--detector:");
    }

    @Test
    void aBacktestJudgesSilenceOnTheTracesClock() throws IOException {
        Path trace = Files.writeString(
                directory.resolve("links.csv"),
                IntStream.range(0, 60)
                        .mapToObj(second -> (1_704_067_200 + second) + ",steady,30\n"
                                + (second < 20 ? (1_704_067_200 + second) + ",dying,30\n" : ""))
                        .collect(Collectors.joining("", "time,key,snr\n", "")));

        assertThat(Cli.ok("scan", trace, "--kind", "snr", "--silent-after", "10s", "--format", "json")
                        .json())
                .map(alert ->
                        alert.path("key").asText() + " " + alert.path("cause").asText() + " "
                                + alert.path("time").asText())
                .containsExactly("dying silence 2024-01-01T00:00:29Z");
    }
}
