package dev.tocsin.detectors.rate.auto;

import dev.tocsin.detectors.Kind;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Resources;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.series.Alert;
import dev.tocsin.detectors.series.Monitor;
import dev.tocsin.detectors.series.Series;
import dev.tocsin.detectors.series.SeriesListener;
import dev.tocsin.detectors.settings.Settings;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.random.RandomGenerator;

/** A seeded packet rate from a Monday's midnight on, and the incidents that {@code auto} makes of it. */
record Traffic(double periodSeconds, long seed, Settings settings) {
    /** Four weeks before Europe's clocks go forward. */
    static final long START = Micros.of(Instant.parse("2026-03-02T00:00:00Z"));

    static final double DAY_SECONDS = 86_400;
    static final double HOUR = 1.0 / 24;

    /** The rate at so many days from the start. */
    interface Shape {
        double rate(double day, RandomGenerator random);
    }

    /** An incident with all its alerts so far. */
    record Incident(List<Alert> alerts) {
        Alert first() {
            return alerts.get(0);
        }

        Alert last() {
            return alerts.get(alerts.size() - 1);
        }

        double opened() {
            return dayOf(first().timeMicros());
        }

        @Override
        public String toString() {
            return String.format(
                    Locale.ROOT, "day %.3f to %.3f: %s", opened(), dayOf(last().timeMicros()), first().message());
        }
    }

    static Traffic every(double periodSeconds, String... settings) {
        return new Traffic(periodSeconds, 1, Settings.of(settings));
    }

    Traffic seeded(long other) {
        return new Traffic(periodSeconds, other, settings);
    }

    /** The paper's model around a mean, with a dispersion of 1. */
    static Shape around(DoubleUnaryOperator mean) {
        return (day, random) -> {
            double now = mean.applyAsDouble(day);
            return now + Math.sqrt(now) * random.nextGaussian();
        };
    }

    static boolean during(double day, double start, double hours) {
        return day >= start && day < start + hours * HOUR;
    }

    static double dayOf(long micros) {
        return Micros.toSeconds(micros - START) / DAY_SECONDS;
    }

    double days(double samples) {
        return samples * periodSeconds / DAY_SECONDS;
    }

    Monitor monitor() {
        return Monitor.of("test", Kind.PACKET_RATE, settings, Resources.NONE);
    }

    /** The samples of so many days. A rate of NaN is a sample that was lost. */
    List<Sample> samples(double days, Shape shape) {
        RandomGenerator random = new SplittableRandom(seed);
        List<Sample> samples = new ArrayList<>();
        for (int i = 0; days(i + 0.5) < days; i++) {
            // A hair later, so that rounding never puts a sample before the hour that it is on.
            double rate = shape.rate(days(i) + 1e-9, random);
            if (!Double.isNaN(rate)) {
                samples.add(new Sample().set(START + Math.round(i * periodSeconds * Micros.SECOND), Math.max(0, rate)));
            }
        }
        return samples;
    }

    List<Incident> incidents(double days, Shape shape) {
        return incidents(samples(days, shape));
    }

    List<Incident> incidents(List<Sample> samples) {
        Series series = new Series(monitor(), "link");
        List<Incident> incidents = new ArrayList<>();
        SeriesListener listener = alert -> {
            if (alert.state() == Alert.State.OPENED) {
                incidents.add(new Incident(new ArrayList<>()));
            }
            incidents.get(incidents.size() - 1).alerts().add(alert);
        };
        samples.forEach(sample -> series.accept(sample, listener));
        return incidents;
    }
}
