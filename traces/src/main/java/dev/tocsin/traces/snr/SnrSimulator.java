package dev.tocsin.traces.snr;

import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Resources;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.settings.Setting;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.detectors.settings.Values;
import dev.tocsin.traces.Label;
import dev.tocsin.traces.MeasurementSink;
import dev.tocsin.traces.Simulator;
import dev.tocsin.traces.snr.FadingLink.Fading;
import dev.tocsin.traces.snr.Jammer.Attack;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.SplittableRandom;

/** Makes fading Wi-Fi links under one periodic jammer. */
final class SnrSimulator implements Simulator {
    private static final Setting<Duration> DURATION =
            Setting.duration("duration", "The length of the trace. Default: 10m.");

    private static final Setting<Duration> INTERVAL =
            Setting.duration("interval", "The mean time between a link's frames. Default: 10ms.");

    private static final Setting<Integer> KEYS = Setting.count("keys", "The number of links. Default: 1.", 1, 100_000);

    private static final Setting<Fading> FADING = Setting.choice(
            "fading", "How much the surroundings move: still, indoor or crowded. Default: indoor.", Fading.class);

    private static final Setting<Attack> ATTACK = Setting.choice(
            "attack", "The jammer: near, far, blackout (no frame gets through) or none. Default: near.", Attack.class);

    private static final Setting<Duration> ATTACK_AT = Setting.of(
            "attack-at",
            "DURATION",
            "When the jammer first switches on. Default: a fifth of the way through.",
            Values::duration);

    private static final Setting<Duration> ATTACK_FOR =
            Setting.duration("attack-for", "How long the jammer stays on. Default: 30s.");

    private static final Setting<Duration> ATTACK_EVERY =
            Setting.duration("attack-every", "The jammer's period. Default: twice attack-for.");

    private static final long MOST_LABELS = 1_000_000;

    @Override
    public List<Setting<?>> settings() {
        return List.of(DURATION, INTERVAL, KEYS, FADING, ATTACK, ATTACK_AT, ATTACK_FOR, ATTACK_EVERY);
    }

    @Override
    public List<Label> simulate(
            Settings settings, Resources resources, long seed, long startMicros, MeasurementSink sink) {
        long duration = Micros.of(settings.get(DURATION, Duration.ofMinutes(10)));
        long gap = Micros.of(settings.get(INTERVAL, Duration.ofMillis(10)));
        int keys = settings.get(KEYS, 1);
        Fading fading = settings.get(FADING, Fading.INDOOR);
        Jammer jammer = jammer(settings, startMicros, duration, keys);
        long end = startMicros + duration;

        SplittableRandom seeds = new SplittableRandom(seed);
        List<Label> labels = new ArrayList<>();
        PriorityQueue<FadingLink> links = new PriorityQueue<>(
                Comparator.comparingLong(FadingLink::timeMicros).thenComparing(FadingLink::key));
        for (int i = 1; i <= keys; i++) {
            links.add(new FadingLink("link-" + i, fading, jammer, gap, startMicros, seeds.split()));
            labels.addAll(jammer.labels("link-" + i, end));
        }
        Sample sample = new Sample();
        for (FadingLink link = links.remove(); link.timeMicros() < end; link = links.remove()) {
            if (link.snrDb() >= 0) {
                sink.accept(link.key(), sample.set(link.timeMicros(), link.snrDb()));
            }
            link.advance();
            links.add(link);
        }
        return labels;
    }

    private static Jammer jammer(Settings settings, long startMicros, long duration, int keys) {
        Attack attack = settings.get(ATTACK, Attack.NEAR);
        long at = settings.find(ATTACK_AT).map(Micros::of).orElse(duration / 5);
        long on = Micros.of(settings.get(ATTACK_FOR, Duration.ofSeconds(30)));
        long period = settings.find(ATTACK_EVERY).map(Micros::of).orElse(2 * on);
        if (attack != Attack.NONE && at >= duration) {
            throw ATTACK_AT.error("must lie before the end of the trace, " + Text.seconds(Micros.toSeconds(duration)));
        } else if (period <= on) {
            throw ATTACK_EVERY.error("must be longer than attack-for, " + Text.seconds(Micros.toSeconds(on)));
        } else if (attack != Attack.NONE && (duration - at) / period > MOST_LABELS / keys) {
            throw ATTACK_EVERY.error("gives more than " + Text.count(MOST_LABELS, "attack") + "; lengthen it");
        }
        return new Jammer(attack, startMicros + at, on, period);
    }

    @Override
    public Demo demo() {
        return new Demo(
                "A jammer switches on near a Wi-Fi receiver for 30 seconds.",
                Settings.of("duration", "110s", "interval", "50ms", "attack-at", "1m"),
                Settings.NONE);
    }
}
