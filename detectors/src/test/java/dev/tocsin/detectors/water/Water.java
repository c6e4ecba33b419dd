package dev.tocsin.detectors.water;

import dev.tocsin.detectors.Calibration;
import dev.tocsin.detectors.Detector;
import dev.tocsin.detectors.DetectorType;
import dev.tocsin.detectors.Kind;
import dev.tocsin.detectors.Model;
import dev.tocsin.detectors.Names;
import dev.tocsin.detectors.Plant;
import dev.tocsin.detectors.Resources;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.TradeOff;
import dev.tocsin.detectors.series.Alert;
import dev.tocsin.detectors.series.Monitor;
import dev.tocsin.detectors.series.Series;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.detectors.state.Pages;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** Builds and calibrates the registered water detectors for a plant that is already in memory. */
final class Water {
    private static final Map<String, double[]> SOLVED = new ConcurrentHashMap<>();

    private Water() {}

    private record InMemory(Plant plant) implements Resources {
        @Override
        public Plant load(Kind kind, String location) {
            return plant;
        }

        @Override
        public double[] cached(String key, Supplier<double[]> computation) {
            return SOLVED.computeIfAbsent(key, any -> computation.get());
        }
    }

    static DetectorType type(String name) {
        return Names.choose("detector", name, WaterDetectors.types(), DetectorType::name);
    }

    static Model model(String name, Plant plant, String... settings) {
        return type(name).factory().build(settings(settings), new InMemory(plant));
    }

    static Detector detector(String name, Plant plant, String... settings) {
        return model(name, plant, settings).newDetector(new Pages(), 0);
    }

    /** An incident of a monitor. {@code closed} is null if it is still open. */
    record Incident(Alert opened, Alert closed) {
        long openedHour() {
            return opened.timeMicros() / Town.HOUR_MICROS;
        }

        long closedHour() {
            return closed == null ? Long.MAX_VALUE : closed.timeMicros() / Town.HOUR_MICROS;
        }

        @Override
        public String toString() {
            return openedHour() + " to " + (closed == null ? "the end" : closedHour() + " " + closed.cause()) + ": "
                    + opened.message();
        }

        String channel() {
            return opened.channels().get(0);
        }
    }

    /** The incidents that a monitor of this plant raises, in the order of their opening. */
    static List<Incident> incidents(Plant plant, List<Sample> trace, String... settings) {
        Series series = new Series(Monitor.of("test", Kind.WATER, settings(settings), new InMemory(plant)), "plant");
        List<Alert> alerts = new ArrayList<>();
        trace.forEach(sample -> series.accept(sample, alerts::add));
        Map<String, Alert> closings = alerts.stream()
                .filter(alert -> alert.state() == Alert.State.CLOSED)
                .collect(Collectors.toMap(Alert::incident, alert -> alert));
        return alerts.stream()
                .filter(alert -> alert.state() == Alert.State.OPENED)
                .map(alert -> new Incident(alert, closings.get(alert.incident())))
                .toList();
    }

    static Calibration calibrate(String name, Plant plant, String... settings) {
        return Objects.requireNonNull(type(name).calibrator()).calibrate(settings(settings), new InMemory(plant));
    }

    static TradeOff tradeOff(String name, Plant plant) {
        return Objects.requireNonNull(type(name).calibrator()).tradeOff(settings(), new InMemory(plant));
    }

    private static Settings settings(String... namesAndValues) {
        return Settings.of(namesAndValues).with("model", "plant.yaml");
    }
}
