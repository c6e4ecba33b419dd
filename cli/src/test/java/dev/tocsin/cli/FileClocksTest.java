package dev.tocsin.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Counters and wrong clocks in files. */
class FileClocksTest {
    private static final long START = 1_768_262_400;
    private static final int HOUR = 3600;
    private static final String FIELDS = "--time-field time --key-field key --value-field value";
    private static final String CUSUM =
            "--detector cusum --mean 100 --dispersion 1 --attack-mean 200 --threshold 1000 --format json";

    @TempDir
    Path folder;

    private final List<Row> rows = new ArrayList<>();

    private record Row(String key, long second, long value) {}

    @ParameterizedTest
    @ValueSource(strings = {"scan", "convert"})
    void aSignedCounterThatWrapsTooFastIsReadAndWarnedOf(String command) throws IOException {
        IntStream.range(1, 20).forEach(i -> rows.add(new Row("a", 300L * i, (int) (3_000_000_000L * i))));

        assertThat(run(command, table("a.csv"), "--counter --strict").err())
                .containsOnlyOnce("warning: series 'a': the 32-bit counter wraps too fast")
                .contains("counter-too-fast: 2");
    }

    @ParameterizedTest
    @CsvSource({"-69, 100", "-3600, 100", "-3600, 21", "72000, 21", "305, 21"})
    void aTableOfCountersIsNotScrambledByItsClock(int step, int until) throws IOException {
        IntStream.range(0, 100)
                .forEach(i -> rows.add(new Row("a", 10L * i + (i >= 20 && i < until ? step : 0), 5000 + 1000L * i)));

        assertThat(run("convert", table("a.csv"), "--counter").out().lines().skip(1))
                .hasSizeGreaterThan(95)
                .allMatch(line -> line.endsWith(",a,100"));
    }

    @Test
    void aShuffledTableOfCountersIsSorted() throws IOException {
        IntStream.range(0, 500).forEach(i -> rows.add(new Row("a", 10L * i, (5000 + 1_000_000_000L * i) % (1L << 32))));
        Collections.shuffle(rows, new Random(1));

        assertThat(run("convert", table("a.csv"), "--counter --strict")
                        .out()
                        .lines()
                        .skip(1))
                .hasSize(499)
                .allMatch(line -> line.endsWith(",a,100000000"));
    }

    @Test
    void oneRowFarAheadIsSortedLastAndRaisesNothingForAnyKey() throws IOException {
        for (int i = 0; i < 100; i++) {
            rows.add(i == 50 ? new Row("a", 20 * HOUR, 500) : new Row("a", 10L * i, 100));
            rows.add(new Row("b", 10L * i, 100));
        }
        Cli scan = run("scan", table("a.csv"), CUSUM + " --silent-after 1m");

        assertThat(scan.out()).isEmpty();
        assertThat(scan.err()).contains("series 'a'", "no later record agrees", "clock-jump: 1");
    }

    @Test
    void aKeyWhoseClockIsAheadSilencesNoOtherButOneThatStopsIsFound() throws IOException {
        for (int i = 0; i < 100; i++) {
            rows.add(new Row("ahead", 20 * HOUR + 10L * i, 100));
            rows.add(new Row("right", 10L * i, 100));
            rows.add(new Row("behind", 10L * i - (i < 50 ? 0 : HOUR), 100));
            if (i < 80) {
                rows.add(new Row("stops", 10L * i, 100));
            }
        }

        assertThat(story(run("scan", records(), CUSUM + " --silent-after 1m " + FIELDS)))
                .containsExactly("stops silence");
    }

    @Test
    void recordsThatAreSortedByKeyStillShowASilence() throws IOException {
        IntStream.range(0, 100).forEach(i -> rows.add(new Row("a", 10L * i, 100)));
        IntStream.range(0, 50).forEach(i -> rows.add(new Row("b", 10L * i, 100)));

        assertThat(story(run("scan", records(), CUSUM + " --silent-after 1m " + FIELDS)))
                .containsExactly("b silence");
    }

    @Test
    void aKeysLastRowAfterAGapIsJudgedIfTheFileHasGoneOnThatLong() throws IOException {
        IntStream.range(0, 100).forEach(i -> rows.add(new Row("busy", 10L * i, 100)));
        IntStream.range(0, 10).forEach(i -> rows.add(new Row("sparse", 10L * i, 100)));
        rows.add(new Row("sparse", 900, 500));

        assertThat(story(run("scan", table("a.csv"), CUSUM))).containsExactly("sparse rise");
    }

    @Test
    void filesThatOverlapRepeatNoAlert() throws IOException {
        IntStream.range(0, 1000).forEach(i -> rows.add(new Row("a", 10L * i, i == 500 ? 500 : 100)));
        Path first = table("a.csv");
        rows.subList(0, 100).clear();
        rows.add(new Row("a", 10_000, 100));

        assertThat(story(run("scan", first, table("b.csv") + " " + CUSUM))).containsExactly("a rise");
    }

    private static List<String> story(Cli scan) {
        return scan.json().stream()
                .filter(alert -> alert.get("state").asText().equals("OPENED"))
                .map(alert ->
                        alert.get("key").asText() + " " + alert.get("cause").asText())
                .toList();
    }

    private static Cli run(String command, Path file, String flags) {
        return Cli.ok(Stream.concat(Stream.of(command, file), Arrays.stream((flags + " --kind packet-rate").split(" ")))
                .toArray());
    }

    private Path table(String name) throws IOException {
        return Files.write(
                folder.resolve(name),
                Stream.concat(Stream.of("time,key,value"), lines("%d,%s,%d")).toList());
    }

    private Path records() throws IOException {
        return Files.write(
                folder.resolve("a.jsonl"),
                lines("{\"time\":%d,\"key\":\"%s\",\"value\":%d}").toList());
    }

    private Stream<String> lines(String format) {
        return rows.stream().map(row -> format.formatted(START + row.second(), row.key(), row.value()));
    }
}
