package dev.tocsin.traces.grid;

import dev.tocsin.detectors.Channels;
import dev.tocsin.detectors.Kind;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Plant;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.series.Alert;
import dev.tocsin.detectors.series.Monitor;
import dev.tocsin.detectors.series.Series;
import dev.tocsin.detectors.settings.Settings;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.function.Predicate;

/** Readings a minute apart, to which a test adds false data, and the incidents that a series makes of them. */
final class Watched {
    static final int DAY = 1440;
    static final int STILL_OPEN = Integer.MAX_VALUE;

    /** An incident, from the minute at which it opened to that at which it closed. */
    record Incident(int opened, int closed, Alert alert, String closedBy) {
        /** Such as "bias flow_1_2". */
        String what() {
            return alert.cause() + " " + alert.channels().get(0);
        }
    }

    private final Plant plant;
    private Channels channels;
    private List<double[]> rows;

    /** AC readings a minute, with no attack, unless the settings say otherwise. */
    Watched(Plant plant, long seed, String... settings) {
        this.plant = plant;
        Settings all = Settings.of("physics", "ac", "interval", "1m", "attack", "none");
        for (int at = 0; at < settings.length; at += 2) {
            all = all.with(settings[at], settings[at + 1]);
        }
        List<Sample> samples = new Grids(plant, seed, all).samples;
        channels = samples.get(0).channels();
        rows = new ArrayList<>(samples.stream().map(Sample::toArray).toList());
    }

    static Watched valley(String... settings) {
        return new Watched(Grids.VALLEY, 1, settings);
    }

    Watched biased(String meter, double mw, int from, int until) {
        return changed(meter, from, until, minute -> value(minute, meter) + mw);
    }

    /** A ramp from nothing to so many MW. */
    Watched ramped(String meter, double mw, int from, int until) {
        return changed(meter, from, until, minute -> value(minute, meter) + mw * (minute - from) / (until - from));
    }

    Watched changed(String meter, int from, int until, IntToDoubleFunction reading) {
        for (int minute = from; minute < Math.min(until, rows.size()); minute++) {
            rows.get(minute)[channels.indexOf(meter)] = reading.applyAsDouble(minute);
        }
        return this;
    }

    /** Takes another trace's readings from this minute on. */
    Watched followedBy(Watched other, int from) {
        rows.subList(from, rows.size()).clear();
        rows.addAll(other.rows.subList(from, other.rows.size()));
        return this;
    }

    Watched keeping(Predicate<String> meters) {
        Channels all = channels;
        channels = Channels.of(all.names().stream().filter(meters).toList());
        rows = rows.stream()
                .map(row -> channels.names().stream()
                        .mapToDouble(name -> row[all.indexOf(name)])
                        .toArray())
                .toList();
        return this;
    }

    double value(int minute, String meter) {
        return rows.get(minute)[channels.indexOf(meter)];
    }

    List<Incident> incidents(String... settings) {
        Series series = new Series(
                Monitor.of("grid", Kind.GRID, Settings.of(settings).with("model", "given"), (kind, location) -> plant),
                "key");
        List<Alert> alerts = new ArrayList<>();
        for (int minute = 0; minute < rows.size(); minute++) {
            series.accept(new Sample().set(60L * minute * Micros.SECOND, channels, rows.get(minute)), alerts::add);
        }
        return alerts.stream()
                .filter(alert -> alert.state() == Alert.State.OPENED)
                .map(opened -> alerts.stream()
                        .filter(other -> other.state() == Alert.State.CLOSED
                                && other.incident().equals(opened.incident()))
                        .map(closed -> new Incident(minute(opened), minute(closed), opened, closed.cause()))
                        .findFirst()
                        .orElse(new Incident(minute(opened), STILL_OPEN, opened, "")))
                .toList();
    }

    private static int minute(Alert alert) {
        return (int) (alert.timeMicros() / Micros.SECOND / 60);
    }
}
