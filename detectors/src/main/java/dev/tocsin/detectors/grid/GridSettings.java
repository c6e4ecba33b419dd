package dev.tocsin.detectors.grid;

import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Kind;
import dev.tocsin.detectors.Plant;
import dev.tocsin.detectors.Resources;
import dev.tocsin.detectors.grid.glrt.GlrtDesign;
import dev.tocsin.detectors.grid.glrt.GlrtThresholds;
import dev.tocsin.detectors.grid.residual.MeterModel;
import dev.tocsin.detectors.grid.residual.Network;
import dev.tocsin.detectors.grid.residual.ResidualCovariance;
import dev.tocsin.detectors.grid.residual.ResidualSource;
import dev.tocsin.detectors.settings.Setting;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.detectors.settings.Shared;
import java.util.BitSet;
import java.util.Optional;
import java.util.stream.IntStream;

/** The settings of the grid detectors, and the model that they describe. */
public final class GridSettings {
    public static final Setting<String> METER_NOISE = Setting.text(
            "meter-noise",
            "MW",
            "The standard deviation of a grid meter's error, in MW or as a share of the reading, for all meters or by name:"
                    + " 1, 1%, 1%+0.5 or '1,inj_*=2%,flow_1_2=0.5'. Default: the model file's, else 1.");

    public static final Setting<Selection> METERS = Setting.choice(
            "meters", "Which of a grid's meters there are: flows or all. Default: all.", Selection.class);

    static final Setting<Integer> WARM_UP = Setting.count(
            "warm-up",
            "With no grid model, the samples from which the residuals' covariance is learned. Default: 200.",
            ResidualCovariance.LEAST_SAMPLES,
            10_000);

    @Internal
    public static final Setting<Double> DRIFT = Setting.positive(
            "drift", "K", "What rao-cusum subtracts from each sum of squares. Default: r + sqrt(2r)/2.");

    @Internal
    public static final Setting<Double> METER_SHIFT = Setting.positive(
                    "meter-shift",
                    "SIGMAS",
                    "The shift of a normalised residual that meter-cusum is quickest for. Default: 1.")
            .requiring(shift -> shift >= 0.1 && shift <= 10, "must lie between 0.1 and 10");

    @Internal
    public static final Setting<GlrtDesign.Strategy> STRATEGY = Setting.choice(
            "strategy",
            "What glrt looks for: early or late (informed that noise only rises), or bilateral. Default: early.",
            GlrtDesign.Strategy.class);

    @Internal
    public static final Setting<GlrtThresholds.Sequence> THRESHOLDS = Setting.choice(
            "thresholds",
            "The thresholds of glrt: varying or constant. Default: varying.",
            GlrtThresholds.Sequence.class);

    @Internal
    public static final Setting<Integer> THRESHOLD_RUNS = Setting.count(
            "threshold-runs", "The simulated runs behind glrt's thresholds. Default: 20000.", 2000, 2_000_000);

    @Internal
    public static final Setting<Integer> GROUP_SIZE =
            Setting.count("group-size", "How many residuals glrt tests together. Default: 3.", 1, 40);

    @Internal
    public static final Setting<Integer> CANDIDATES = Setting.count(
                    "candidates",
                    "How many of the latest samples glrt tries as the change point; older ones thin out. Default: 16.",
                    4,
                    256)
            .requiring(count -> count % 2 == 0, "must be even");

    private static final int DEFAULT_WARM_UP = 200;

    /** A choice of meters where there is no trace to say which exist. */
    public enum Selection {
        FLOWS,
        ALL;

        /** These meters of a model, without the ones that are out of service. */
        public BitSet of(MeterModel model) {
            BitSet meters = new BitSet();
            IntStream.range(0, model.names().size())
                    .filter(meter -> model.isLive(meter) || model.network().isEmpty())
                    .filter(meter ->
                            this == ALL || model.names().names().get(meter).startsWith(Network.FLOW))
                    .forEach(meters::set);
            if (meters.isEmpty()) {
                throw METERS.error("selects no meter of this model");
            }
            return meters;
        }
    }

    private GridSettings() {}

    /** The model with the noise levels of {@code meter-noise}, where later ones replace earlier ones. */
    public static MeterModel withNoise(MeterModel model, Settings settings) {
        MeterModel noisy = model;
        for (String part :
                settings.find(METER_NOISE).map(text -> text.split(",", -1)).orElse(new String[0])) {
            int equals = part.lastIndexOf('=');
            try {
                noisy = noisy.withStatedNoise(
                        equals < 0 ? "*" : part.substring(0, equals).strip(), part.substring(equals + 1));
            } catch (InputException e) {
                throw METER_NOISE.error(String.valueOf(e.getMessage()));
            }
        }
        return noisy;
    }

    static ResidualSource source(Settings settings, Resources resources) {
        Optional<Plant> plant = settings.find(Shared.MODEL).map(location -> resources.load(Kind.GRID, location));
        if (plant.isPresent() && settings.has(WARM_UP)) {
            throw WARM_UP.error("applies only where there is no model");
        } else if (plant.orElse(null) instanceof MeterModel model) {
            return ResidualSource.of(withNoise(model, settings));
        } else if (settings.has(METER_NOISE)) {
            throw METER_NOISE.error(
                    "needs a MATPOWER case or an explicit H as the model; the noise of residuals is learned");
        } else if (plant.orElse(null) instanceof ResidualCovariance covariance) {
            return ResidualSource.of(covariance);
        } else if (plant.isPresent()) {
            throw Shared.MODEL.error("is not the model of a grid");
        }
        return ResidualSource.warmUp(settings.get(WARM_UP, DEFAULT_WARM_UP));
    }
}
