package dev.tocsin.detectors.snr;

import dev.tocsin.detectors.DetectorType;
import dev.tocsin.detectors.Kind;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Model;
import dev.tocsin.detectors.Resources;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.series.Alert;
import dev.tocsin.detectors.series.Catalog;
import dev.tocsin.detectors.series.Monitor;
import dev.tocsin.detectors.series.Series;
import dev.tocsin.detectors.settings.Settings;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/** Writes one link's frames for tests, a stretch at a time, in whole dB as radios report them. */
final class Link {
    private final SplittableRandom random;
    private final List<Sample> frames = new ArrayList<>();
    private double framesPerSecond = 10;
    private double seconds;

    /** The SNR at a time, in seconds from the start of the stretch. */
    @FunctionalInterface
    interface Shape {
        double snr(double seconds, SplittableRandom random);
    }

    Link(long seed) {
        random = new SplittableRandom(seed);
    }

    static DetectorType type(String detector) {
        return Catalog.find(Kind.SNR, detector);
    }

    static Model model(String detector, String... settings) {
        return type(detector).factory().build(Settings.of(settings), Resources.NONE);
    }

    Link pace(double framesPerSecond) {
        this.framesPerSecond = framesPerSecond;
        return this;
    }

    /** A level with independent noise of 1 dB. */
    Link steady(double duration, double levelDb) {
        return then(duration, (time, noise) -> levelDb + noise.nextGaussian());
    }

    Link then(double duration, Shape shape) {
        for (int i = 0; i < duration * framesPerSecond; i++) {
            double time = i / framesPerSecond;
            frames.add(new Sample().set(Math.round((seconds + time) * 1e6), Math.rint(shape.snr(time, random))));
        }
        return silent(duration);
    }

    Link silent(double duration) {
        seconds += duration;
        return this;
    }

    List<Sample> frames() {
        return frames;
    }

    /** The alerts of this state that a monitor with these settings raises. */
    List<Alert> alerts(Alert.State state, String... settings) {
        Series series = new Series(Monitor.of("test", Kind.SNR, Settings.of(settings), Resources.NONE), "link");
        List<Alert> alerts = new ArrayList<>();
        frames.forEach(frame -> series.accept(frame, alerts::add));
        return alerts.stream().filter(alert -> alert.state() == state).toList();
    }

    /** The times, in seconds, at which incidents open. */
    List<Double> opened(String... settings) {
        return alerts(Alert.State.OPENED, settings).stream()
                .map(alert -> Micros.toSeconds(alert.timeMicros()))
                .toList();
    }
}
