package dev.tocsin.traces.rate;

import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Resources;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.settings.Setting;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.detectors.settings.Values;
import dev.tocsin.traces.Label;
import dev.tocsin.traces.MeasurementSink;
import dev.tocsin.traces.Simulator;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;

/** Seeded packet rates of one or more links. The attack strikes the first link. */
final class RateSimulator implements Simulator {
    /** What happens to the attacked link. */
    enum Attack {
        FLOOD,
        OUTAGE,
        SHIFT,
        FLAT_LINE,
        NONE
    }

    private static final double FLOOD_FACTOR = 3;
    private static final double LARGEST = 1e15;

    private static final Setting<Duration> DURATION =
            Setting.duration("duration", "The length of the trace. Default: 1h.");
    private static final Setting<Duration> INTERVAL =
            Setting.duration("interval", "The time between samples. Default: 1s.");
    private static final Setting<Integer> KEYS =
            Setting.count("keys", "How many links. The attack strikes the first. Default: 1.", 1, 1_000_000);
    private static final Setting<LinkNoise.Traffic> TRAFFIC = Setting.choice(
            "traffic",
            "Normal traffic: gaussian (default), poisson, heavy-tailed, autocorrelated or daily.",
            LinkNoise.Traffic.class);
    private static final Setting<Double> MEAN = rate("mean", "The normal rate, in packets/s. Default: 1000.");
    private static final Setting<Double> DISPERSION = Setting.positive(
                    "dispersion", "X", "The variance of a sample divided by its mean. Default: 1.")
            .requiring(value -> value <= LARGEST, "must be at most 1e15");
    private static final Setting<Attack> ATTACK =
            Setting.choice("attack", "The attack: flood (default), outage, shift, flat-line or none.", Attack.class);
    private static final Setting<Duration> ATTACK_AT = Setting.of(
            "attack-at", "DURATION", "How far into the trace the attack starts. Default: 60% of it.", Values::duration);
    private static final Setting<Duration> ATTACK_FOR =
            Setting.duration("attack-for", "How long the attack lasts. Default: 10% of the trace.");
    private static final Setting<Double> ATTACK_MEAN = rate(
            "attack-mean",
            "The rate during a flood or shift, in packets/s. Default: three times the mean for a flood,"
                    + " one standard deviation above it for a shift.");

    private static Setting<Double> rate(String name, String description) {
        return Setting.positive(name, "RATE", description).requiring(value -> value <= LARGEST, "must be at most 1e15");
    }

    @Override
    public List<Setting<?>> settings() {
        return List.of(DURATION, INTERVAL, KEYS, TRAFFIC, MEAN, DISPERSION, ATTACK, ATTACK_AT, ATTACK_FOR, ATTACK_MEAN);
    }

    @Override
    public List<Label> simulate(
            Settings settings, Resources resources, long seed, long startMicros, MeasurementSink sink) {
        long interval = Micros.of(settings.get(INTERVAL, Duration.ofSeconds(1)));
        long samples = Micros.of(settings.get(DURATION, Duration.ofHours(1))) / interval;
        if (samples == 0) {
            throw DURATION.error("is shorter than the interval, so the trace would be empty");
        }
        LinkNoise.Traffic traffic = settings.get(TRAFFIC, LinkNoise.Traffic.GAUSSIAN);
        if (traffic == LinkNoise.Traffic.POISSON && settings.has(DISPERSION)) {
            throw DISPERSION.error("does not apply to poisson traffic, whose variance follows from its mean");
        }
        double seconds = Micros.toSeconds(interval);
        double mean = settings.get(MEAN, 1000.0);
        double dispersion = settings.get(DISPERSION, traffic == LinkNoise.Traffic.POISSON ? 1 / seconds : 1);
        Attack attack = attack(settings);
        double attackMean = settings.get(
                ATTACK_MEAN, attack == Attack.FLOOD ? FLOOD_FACTOR * mean : mean + Math.sqrt(dispersion * mean));
        long first = samplesIn(settings, ATTACK_AT, interval).orElse(samples * 6 / 10);
        if (first >= samples) {
            throw ATTACK_AT.error("is after the last sample; lengthen the duration or attack earlier");
        }
        long length = samplesIn(settings, ATTACK_FOR, interval).orElse(Math.max(1, samples / 10));
        long end = attack == Attack.NONE ? first : Math.min(samples, first + length);

        SplittableRandom seeds = new SplittableRandom(seed);
        LinkNoise[] links = new LinkNoise[settings.get(KEYS, 1)];
        Arrays.setAll(links, i -> new LinkNoise(traffic, dispersion, seconds, seeds.nextLong()));
        String[] keys = new String[links.length];
        Arrays.setAll(keys, i -> "link-" + (i + 1));
        Sample sample = new Sample();
        double frozen = mean;
        for (long n = 0; n < samples; n++) {
            long time = startMicros + n * interval;
            double level = mean * links[0].cycle(time);
            if (n < first || n >= end) {
                frozen = links[0].next(level);
                sample.set(time, frozen);
            } else if (attack == Attack.FLOOD || attack == Attack.SHIFT) {
                sample.set(time, links[0].next(Math.max(0, level + attackMean - mean)));
            } else {
                sample.set(time, attack == Attack.OUTAGE ? 0 : frozen);
            }
            sink.accept(keys[0], sample);
            for (int i = 1; i < links.length; i++) {
                sink.accept(keys[i], sample.set(time, links[i].next(level)));
            }
        }
        return end == first
                ? List.of()
                : List.of(new Label(keys[0], startMicros + first * interval, startMicros + (end - 1) * interval));
    }

    private static Attack attack(Settings settings) {
        Attack attack = settings.get(ATTACK, Attack.FLOOD);
        if (settings.has(ATTACK_MEAN) && attack != Attack.FLOOD && attack != Attack.SHIFT) {
            throw ATTACK_MEAN.error("applies only to the attacks flood and shift");
        }
        for (Setting<Duration> timing : List.of(ATTACK_AT, ATTACK_FOR)) {
            if (attack == Attack.NONE && settings.has(timing)) {
                throw timing.error("does not apply when the attack is none");
            }
        }
        return attack;
    }

    /** The number of samples that fall within a span. */
    private static Optional<Long> samplesIn(Settings settings, Setting<Duration> span, long interval) {
        return settings.find(span).map(given -> (Micros.of(given) + interval - 1) / interval);
    }

    @Override
    public Demo demo() {
        return new Demo(
                "A link that carries 1,000 packets/s is flooded with three times as many for one minute.",
                Settings.of("duration", "20m", "attack", "flood", "attack-at", "10m", "attack-for", "1m"),
                Settings.NONE);
    }
}
