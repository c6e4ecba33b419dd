package dev.tocsin.detectors.rate.auto;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.series.Alert;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;

/** One measured series from the folder that {@code TOCSIN_DATA} names, with its times in seconds. */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record RealSeries(String key, long[] times, double[] rates) {
    /** When an incident was open, in seconds. One that never closed ends at the greatest long. */
    record Span(long from, long to) {
        boolean holds(long time) {
            return from <= time && time <= to;
        }
    }

    /** The series of a gzipped table with the columns time, key and value. */
    static List<RealSeries> read(String file) throws IOException {
        Map<String, List<String[]>> rows;
        try (BufferedReader in = new BufferedReader(
                new InputStreamReader(new GZIPInputStream(Files.newInputStream(data(file))), UTF_8))) {
            rows = byColumn(in.lines(), 1);
        }
        return rows.entrySet().stream()
                .map(series -> new RealSeries(
                        series.getKey(),
                        series.getValue().stream()
                                .mapToLong(row -> Long.parseLong(row[0]))
                                .toArray(),
                        series.getValue().stream()
                                .mapToDouble(row -> Double.parseDouble(row[2]))
                                .toArray()))
                .toList();
    }

    /** The rows of a table with the columns key, start and end, by key. */
    static Map<String, List<String[]>> labels(String file) throws IOException {
        return byColumn(Files.readAllLines(data(file)).stream(), 0);
    }

    private static Map<String, List<String[]>> byColumn(Stream<String> lines, int column) {
        return lines.skip(1)
                .map(line -> line.split(",", 3))
                .collect(Collectors.groupingBy(row -> row[column], TreeMap::new, Collectors.toList()));
    }

    private static Path data(String file) {
        String folder = System.getenv("TOCSIN_DATA");
        assumeTrue(folder != null, "TOCSIN_DATA does not name the folder of public data sets");
        return Path.of(folder, file);
    }

    /** The median step between its first samples. */
    long period() {
        long[] steps = IntStream.range(1, Math.min(2000, times.length))
                .mapToLong(i -> times[i] - times[i - 1])
                .sorted()
                .toArray();
        return steps[steps.length / 2];
    }

    RealSeries slice(int from, int to) {
        return new RealSeries(key, Arrays.copyOfRange(times, from, to), Arrays.copyOfRange(rates, from, to));
    }

    List<Span> incidents(String... settings) {
        List<Sample> samples = IntStream.range(0, times.length)
                .mapToObj(i -> new Sample().set(times[i] * Micros.SECOND, rates[i]))
                .toList();
        return Traffic.every(1, settings).incidents(samples).stream()
                .map(incident -> new Span(
                        incident.first().timeMicros() / Micros.SECOND,
                        incident.last().state() == Alert.State.CLOSED
                                ? incident.last().timeMicros() / Micros.SECOND - 1
                                : Long.MAX_VALUE))
                .toList();
    }
}
