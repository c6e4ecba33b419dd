package dev.tocsin.traces.water;

import dev.tocsin.detectors.Channels;
import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Kind;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Names;
import dev.tocsin.detectors.Resources;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.settings.Setting;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.detectors.settings.Shared;
import dev.tocsin.detectors.settings.Values;
import dev.tocsin.detectors.water.Attack;
import dev.tocsin.detectors.water.PhysicalPlant;
import dev.tocsin.traces.KindSupport;
import dev.tocsin.traces.Label;
import dev.tocsin.traces.MeasurementSink;
import dev.tocsin.traces.Simulator;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Runs a state-space model with sensor noise, and one of its attacks on each key. */
final class WaterSimulator implements Simulator {
    private static final String NONE = "none";
    private static final String DEFAULT_MODEL = KindSupport.EXAMPLE_PREFIX + WaterSupport.EXAMPLE;
    private static final int DEFAULT_SAMPLES = 864;

    private static final Setting<Duration> DURATION =
            Setting.duration("duration", "The length of the trace. Default: 864 samples, a day of the example.");
    private static final Setting<Integer> KEYS = Setting.count("keys", "The number of plants. Default: 1.", 1, 100_000);
    private static final Setting<String> ATTACK =
            Setting.text("attack", "NAME", "An attack that the model names, or none. Default: the model's first.");
    private static final Setting<Duration> ATTACK_AT =
            Setting.of("attack-at", "DURATION", "When the attack starts. Default: half way.", Values::duration);
    private static final Setting<Duration> ATTACK_FOR =
            Setting.duration("attack-for", "Cut the attack short after this long. Default: its whole profile.");
    private static final Setting<Double> ATTACK_SIZE =
            Setting.positive("attack-size", "X", "The attack's size, as a multiple of its profile. Default: 1.");

    /** An attack on the samples from {@code first} up to, not including, {@code end}. */
    private record Strike(Attack attack, long first, long end, double size) {}

    @Override
    public List<Setting<?>> settings() {
        return List.of(Shared.MODEL, DURATION, KEYS, ATTACK, ATTACK_AT, ATTACK_FOR, ATTACK_SIZE);
    }

    @Override
    public List<Label> simulate(
            Settings settings, Resources resources, long seed, long startMicros, MeasurementSink sink) {
        if (!(resources.load(Kind.WATER, settings.get(Shared.MODEL, DEFAULT_MODEL)) instanceof PhysicalPlant plant)) {
            throw Shared.MODEL.error("was fitted to history; only a state-space model can be simulated");
        }
        long period = Micros.of(plant.system().period());
        long samples = samples(settings, DURATION, period, DEFAULT_SAMPLES);
        Strike strike = strike(settings, plant, period, samples);
        SplittableRandom random = new SplittableRandom(seed);
        List<Run> runs = IntStream.rangeClosed(1, settings.get(KEYS, 1))
                .mapToObj(number -> new Run("plant-" + number, plant, random.split()))
                .toList();
        Channels channels = Channels.of(plant.system().channels());
        Sample sample = new Sample();
        for (long i = 0; i < samples; i++) {
            for (Run run : runs) {
                sink.accept(run.key, sample.set(startMicros + i * period, channels, run.next(i, strike)));
            }
        }
        return strike == null
                ? List.of()
                : runs.stream()
                        .map(run -> new Label(
                                run.key,
                                startMicros + strike.first() * period,
                                startMicros + (strike.end() - 1) * period))
                        .toList();
    }

    private static @Nullable Strike strike(Settings settings, PhysicalPlant plant, long period, long samples) {
        List<String> names = Stream.concat(plant.attacks().stream().map(Attack::name), Stream.of(NONE))
                .toList();
        int chosen;
        try {
            chosen = names.indexOf(
                    Names.choose("attack", settings.get(ATTACK, names.get(0)), names, Function.identity()));
        } catch (InputException e) {
            throw ATTACK.error(Text.printable(String.valueOf(e.getMessage())));
        }
        if (chosen == plant.attacks().size()) {
            return null;
        }
        Attack attack = plant.attacks().get(chosen);
        long first = samples(settings, ATTACK_AT, period, samples / 2);
        if (first >= samples) {
            throw ATTACK_AT.error("is after the trace's last sample; make it earlier or the duration longer");
        }
        long length = samples(settings, ATTACK_FOR, period, attack.length());
        if (length > attack.length()) {
            throw ATTACK_FOR.error("is longer than the attack's profile of "
                    + Text.seconds(Micros.toSeconds(attack.length() * period)) + "; lengthen the profile in the model");
        }
        return new Strike(attack, first, Math.min(samples, first + length), settings.get(ATTACK_SIZE, 1.0));
    }

    private static long samples(Settings settings, Setting<Duration> setting, long period, long fallback) {
        return settings.find(setting)
                .map(span -> (Micros.of(span) + period - 1) / period)
                .orElse(fallback);
    }

    @Override
    public Demo demo() {
        return new Demo(
                "For 13 minutes a thief drains a reservoir, stops its pump and falsifies a pressure sensor to hide it.",
                Settings.of("duration", "6h"),
                Settings.of("detector", "fma", "model", DEFAULT_MODEL));
    }

    /** One plant's state and noise. */
    private static final class Run {
        private final String key;
        private final PhysicalPlant plant;
        private final SplittableRandom random;
        private final double[] state;
        private final double[][] noiseRoot;

        Run(String key, PhysicalPlant plant, SplittableRandom random) {
            this.key = key;
            this.plant = plant;
            this.random = random;
            this.state = plant.operation().state().stream()
                    .mapToDouble(Double::doubleValue)
                    .toArray();
            this.noiseRoot = plant.system().noiseRoot();
        }

        double[] next(long number, @Nullable Strike strike) {
            PhysicalPlant.Operation operation = plant.operation();
            double[] inputs = new double[operation.inputs().size()];
            Arrays.setAll(
                    inputs,
                    i -> operation.inputs().get(i) + operation.inputNoise().get(i) * random.nextGaussian());
            double[] sensors = strike != null && number >= strike.first() && number < strike.end()
                    ? plant.system()
                            .step(state, inputs, strike.attack(), (int) (number - strike.first()), strike.size())
                    : plant.system().step(state, inputs);
            for (int source = 0; source < sensors.length; source++) {
                double noise = random.nextGaussian();
                for (int i = source; i < sensors.length; i++) {
                    sensors[i] += noiseRoot[i][source] * noise;
                }
            }
            if (!Arrays.stream(sensors).allMatch(reading -> Math.abs(reading) < 1e12)) {
                throw new InputException("the simulated plant runs away after " + Text.count(number, "sample")
                        + "; give a steady state and inputs under 'simulation' in the model, or a shorter duration");
            }
            double[] values = Arrays.copyOf(sensors, sensors.length + inputs.length);
            System.arraycopy(inputs, 0, values, sensors.length, inputs.length);
            return values;
        }
    }
}
