package dev.tocsin.traces.capture;

import dev.tocsin.detectors.Kind;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.traces.ReadLog;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Everything that reading one capture gave. */
final class Reading implements ReadLog {
    record Row(String key, long timeMicros, double value) {}

    final List<Row> rows = new ArrayList<>();
    final List<String> notes = new ArrayList<>();
    final Map<String, Long> passedOver = new HashMap<>();

    static Reading of(byte[] capture, Kind kind, String... settings) {
        return new Reading().read(new ByteArrayInputStream(capture), kind, true, settings);
    }

    Reading read(InputStream in, Kind kind, boolean keepIncomplete, String... settings) {
        try {
            Captures.read(
                    in,
                    "test.pcap",
                    "all",
                    kind,
                    Settings.of(settings),
                    keepIncomplete,
                    (key, sample) -> rows.add(new Row(key, sample.timeMicros(), sample.value())),
                    this);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return this;
    }

    List<Double> values() {
        return rows.stream().map(Row::value).toList();
    }

    List<String> keys() {
        return rows.stream().map(Row::key).distinct().toList();
    }

    double total() {
        return rows.stream().mapToDouble(Row::value).sum();
    }

    @Override
    public void skipped(String place, String problem) {
        throw new AssertionError(place + ": " + problem);
    }

    @Override
    public void passedOver(String what, long count) {
        passedOver.merge(what, count, Long::sum);
    }

    @Override
    public void note(String message) {
        notes.add(message);
    }
}
