package dev.tocsin.traces.grid;

import dev.tocsin.detectors.Channels;
import dev.tocsin.detectors.Kind;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Plant;
import dev.tocsin.detectors.Resources;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.grid.GridSettings;
import dev.tocsin.detectors.grid.residual.MeterModel;
import dev.tocsin.detectors.grid.residual.ResidualSpace;
import dev.tocsin.detectors.settings.Setting;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.detectors.settings.Values;
import dev.tocsin.traces.KindSupport;
import dev.tocsin.traces.Label;
import dev.tocsin.traces.MeasurementSink;
import dev.tocsin.traces.Simulator;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.apache.commons.math3.random.RandomGenerator;
import org.apache.commons.math3.random.Well512a;

/** Seeded meter readings of one or more like grids under a moving load. The attack strikes the first. */
final class GridSimulator implements Simulator {
    /** What a trace holds. */
    enum Output {
        READINGS,
        RESIDUALS
    }

    private static final String EXAMPLE = KindSupport.EXAMPLE_PREFIX + GridSupport.EXAMPLE;

    private static final Setting<String> MODEL =
            Setting.text("model", "FILE", "A MATPOWER case or an explicit H. Default: " + EXAMPLE + ".");
    private static final Setting<Duration> DURATION =
            Setting.duration("duration", "The length of the trace. Default: 1h.");
    private static final Setting<Duration> INTERVAL =
            Setting.duration("interval", "The time between samples. Default: 1s.");
    private static final Setting<Integer> KEYS =
            Setting.count("keys", "How many grids. The attack strikes the first. Default: 1.", 1, 100_000);
    private static final Setting<Output> VALUES = Setting.choice(
            "values",
            "What to write: readings (default), or a state estimator's residuals for a monitor with no model.",
            Output.class);
    private static final Setting<Duration> ATTACK_AT = Setting.of(
            "attack-at", "DURATION", "How far into the trace the attack starts. Default: 60% of it.", Values::duration);
    private static final Setting<Duration> ATTACK_FOR =
            Setting.duration("attack-for", "How long the attack lasts. Default: 10% of the trace.");

    @Override
    public List<Setting<?>> settings() {
        return List.of(
                MODEL,
                GridSettings.METERS,
                GridSettings.METER_NOISE,
                VALUES,
                DURATION,
                INTERVAL,
                KEYS,
                FalseDataInjection.ATTACK,
                FalseDataInjection.METERS,
                FalseDataInjection.SIZE,
                ATTACK_AT,
                ATTACK_FOR);
    }

    @Override
    public List<Label> simulate(
            Settings settings, Resources resources, long seed, long startMicros, MeasurementSink sink) {
        MeterModel model = GridSettings.withNoise(model(settings, resources), settings);
        ResidualSpace space = model.space(
                settings.get(GridSettings.METERS, GridSettings.Selection.ALL).of(model));
        FalseDataInjection injection = new FalseDataInjection(settings, model, space);
        long interval = Micros.of(settings.get(INTERVAL, Duration.ofSeconds(1)));
        long samples = Micros.of(settings.get(DURATION, Duration.ofHours(1))) / interval;
        Window attack = window(settings, injection, samples, interval);

        RandomGenerator random = new Well512a(seed);
        // The attacker has numbers of its own, so a seed gives the same load and noise under every attack.
        RandomGenerator attacker = new Well512a(random.nextLong());
        UnaryOperator<double[]> solver = MovingLoad.solver(model);
        MovingLoad[] grids = new MovingLoad[settings.get(KEYS, 1)];
        Arrays.setAll(grids, i -> new MovingLoad(model, solver, Micros.toSeconds(interval), random));

        int[] meters = space.meters();
        Channels channels = Channels.of(
                Arrays.stream(meters).mapToObj(model.names().names()::get).toList());
        boolean residuals = settings.get(VALUES, Output.READINGS) == Output.RESIDUALS;
        double[] whitened = new double[model.names().size()];
        double[] shown = residuals ? new double[whitened.length] : whitened;
        double[] scratch = new double[whitened.length];
        double[] values = new double[meters.length];
        Sample sample = new Sample();
        for (long n = 0; n < samples; n++) {
            long time = startMicros + n * interval;
            for (int grid = 0; grid < grids.length; grid++) {
                double[] state = grids[grid].next(time);
                boolean attacked = grid == 0 && n >= attack.first() && n < attack.end();
                for (int meter : meters) {
                    double mw = model.response(meter, state)
                            + (attacked ? injection.on(meter, attack.progress(n), attacker) : 0);
                    whitened[meter] = mw / model.noiseMw(meter) + random.nextGaussian();
                }
                if (residuals) {
                    space.weigh(whitened, shown, scratch);
                }
                for (int i = 0; i < meters.length; i++) {
                    double noise = model.noiseMw(meters[i]);
                    values[i] = rounded(shown[meters[i]] * noise + (residuals ? 0 : model.offsetMw(meters[i])), noise);
                }
                sink.accept(key(grid), sample.set(time, channels, values));
            }
        }
        return injection.isNone()
                ? List.of()
                : List.of(new Label(
                        key(0), startMicros + attack.first() * interval, startMicros + (attack.end() - 1) * interval));
    }

    private static MeterModel model(Settings settings, Resources resources) {
        Plant plant = settings.find(MODEL)
                .map(location -> resources.load(Kind.GRID, location))
                .orElseGet(() -> new GridSupport().exampleModel(GridSupport.EXAMPLE));
        if (plant instanceof MeterModel model) {
            return model;
        }
        throw MODEL.error("must be a MATPOWER case or an explicit H; a fitted covariance has no load to simulate");
    }

    /** The attack's samples, from the first until before the end. */
    private record Window(long first, long end) {
        double progress(long sample) {
            return (sample - first + 1.0) / (end - first);
        }
    }

    private static Window window(Settings settings, FalseDataInjection injection, long samples, long interval) {
        for (Setting<?> detail : List.of(FalseDataInjection.METERS, FalseDataInjection.SIZE, ATTACK_AT, ATTACK_FOR)) {
            if (injection.isNone() && settings.has(detail)) {
                throw detail.error("does not apply when the attack is none");
            }
        }
        Function<Duration, Long> within = span -> -Math.floorDiv(-Micros.of(span), interval);
        long first = settings.find(ATTACK_AT).map(within).orElse(samples * 6 / 10);
        if (first >= samples) {
            throw samples == 0
                    ? DURATION.error("is shorter than the interval, so the trace would be empty")
                    : ATTACK_AT.error("is after the last sample; lengthen the duration or attack earlier");
        }
        return new Window(
                first,
                first
                        + Math.min(
                                samples - first,
                                settings.find(ATTACK_FOR).map(within).orElse(Math.max(1, samples / 10))));
    }

    /** To a thousandth of the noise or finer, which keeps files short. */
    private static double rounded(double mw, double noiseMw) {
        double scale = 1000;
        while (scale * noiseMw < 1000) {
            scale *= 10;
        }
        return Math.rint(mw * scale) / scale + 0.0;
    }

    private static String key(int grid) {
        return "grid-" + (grid + 1);
    }

    @Override
    public Demo demo() {
        return new Demo(
                "On a grid of 8 buses, the meter on the line from bus 3 to bus 5 reads 6 MW too high for two minutes.",
                Settings.of(
                        "duration",
                        "15m",
                        "attack",
                        "bias",
                        "attack-meter",
                        "flow_3_5",
                        "attack-size",
                        "6",
                        "attack-at",
                        "8m",
                        "attack-for",
                        "2m"),
                Settings.of("model", EXAMPLE, "meter-noise", "1"));
    }
}
