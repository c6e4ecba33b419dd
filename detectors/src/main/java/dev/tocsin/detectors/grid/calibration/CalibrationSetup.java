package dev.tocsin.detectors.grid.calibration;

import dev.tocsin.detectors.Calibration;
import dev.tocsin.detectors.Calibration.Figure;
import dev.tocsin.detectors.Channels;
import dev.tocsin.detectors.Detector;
import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Kind;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Model;
import dev.tocsin.detectors.Plant;
import dev.tocsin.detectors.Resources;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.TradeOff;
import dev.tocsin.detectors.Verdict;
import dev.tocsin.detectors.grid.GridSettings;
import dev.tocsin.detectors.grid.detector.GridModel;
import dev.tocsin.detectors.grid.residual.Coverage;
import dev.tocsin.detectors.grid.residual.MeterModel;
import dev.tocsin.detectors.grid.residual.ResidualCovariance;
import dev.tocsin.detectors.grid.residual.ResidualSource;
import dev.tocsin.detectors.grid.residual.ResidualSpace;
import dev.tocsin.detectors.settings.Setting;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.detectors.settings.Shared;
import dev.tocsin.detectors.state.Pages;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.BiFunction;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What every grid calibrator starts from: a set of meters, a budget, and a meter to attack. */
@Internal
public final class CalibrationSetup {
    public static final Setting<Integer> RESIDUALS = Setting.count(
            "residuals",
            "The number of independent residuals, r, in place of a grid model.",
            1,
            ResidualSource.MOST_METERS);

    public static final Setting<String> ATTACK_METER = Setting.text(
            "attack-meter", "METER", "The grid meter that is attacked. Default: one of median redundancy.");

    public static final Setting<Double> ATTACK_SIZE =
            Setting.positive("attack-size", "MW", "The false data on that meter.");

    public static final Setting<Integer> DEADLINE =
            Setting.count("deadline", "The samples within which a grid attack must be found. Default: 20.", 1, 10_000);

    public static final Setting<Integer> RUNS =
            Setting.count("runs", "Measure run lengths on this many simulated runs of the detector.", 10, 10_000_000);

    /** A simulation stops after this many samples for each run, so that a rare budget does not take for ever. */
    public static final int SAMPLES_PER_RUN = 2000;

    private static final int DEFAULT_DEADLINE = 20;

    public final ResidualSpace space;
    public final double falseAlarmEvery;
    private final Settings settings;
    private final @Nullable MeterModel model;
    private final double periodSeconds;
    private final List<String> coverage = new ArrayList<>();
    private final List<Figure> counts = new ArrayList<>();

    /** The settings that every calibrator reads, and its own. */
    public static List<Setting<?>> settingsAnd(Setting<?>... own) {
        return Stream.concat(
                        Stream.of(
                                Shared.MODEL,
                                GridSettings.METERS,
                                RESIDUALS,
                                GridSettings.METER_NOISE,
                                Shared.FALSE_ALARM_EVERY,
                                Shared.EXPECTED_KEYS,
                                Shared.INTERVAL,
                                RUNS),
                        Arrays.stream(own))
                .toList();
    }

    public CalibrationSetup(Settings settings, Resources resources) {
        this.settings = settings;
        periodSeconds = Micros.toSeconds(Micros.of(settings.get(Shared.INTERVAL, Duration.ofSeconds(1))));
        falseAlarmEvery = GridModel.samplesIn(Shared.budget(settings), periodSeconds);
        if (settings.has(RESIDUALS) && settings.has(Shared.MODEL)) {
            throw RESIDUALS.error("replaces the model; give one of them");
        }
        Plant plant = settings.find(RESIDUALS)
                .<Plant>map(CalibrationSetup::whiteResiduals)
                .orElseGet(() -> resources.load(
                        Kind.GRID, settings.require(Shared.MODEL, "to calibrate, or else the number of residuals")));
        if (plant instanceof MeterModel given) {
            MeterModel noisy = GridSettings.withNoise(given, settings).atCaseLoad();
            ResidualSpace estimator = noisy.space(settings.get(GridSettings.METERS, GridSettings.Selection.ALL)
                    .of(noisy));
            Coverage covered = Coverage.of(noisy, estimator);
            if (covered.redundancy() == 0) {
                throw new InputException(covered.sentences().get(0));
            }
            coverage.addAll(settings.has(RESIDUALS) ? List.of() : covered.sentences());
            counts.add(new Figure(
                    "criticalMeters", "Critical meters", covered.critical().size()));
            model = noisy;
            space = estimator;
        } else if (plant instanceof ResidualCovariance covariance) {
            for (Setting<?> unused : List.of(GridSettings.METERS, GridSettings.METER_NOISE)) {
                if (settings.has(unused)) {
                    throw unused.error("needs a MATPOWER case or an explicit H as the model");
                }
            }
            model = null;
            space = covariance.space();
        } else {
            throw Shared.MODEL.error("is not the model of a grid");
        }
        counts.add(0, new Figure("meters", "Meters", space.meters().length));
        counts.add(1, new Figure("redundancy", "Independent residuals (r)", space.degrees()));
    }

    private static MeterModel whiteResiduals(int count) {
        MeterModel.Builder meters = new MeterModel.Builder(0);
        IntStream.rangeClosed(1, count).forEach(number -> meters.add("residual_" + number, Map.of(), 0));
        return meters.build();
    }

    int attackedMeter() {
        Optional<String> named = settings.find(ATTACK_METER);
        if (named.isEmpty()) {
            return space.typicalMeter();
        }
        int meter;
        try {
            meter = space.meter(named.get());
        } catch (InputException e) {
            throw ATTACK_METER.error(String.valueOf(e.getMessage()));
        }
        if (space.redundancy(meter) == 0) {
            throw ATTACK_METER.error(
                    Text.quote(named.get()) + " is critical or not among the meters, so no attack on it shows");
        }
        return meter;
    }

    /** The shift that {@code attack-size} gives the attacked meter's normalised residual, or else the fallback. */
    public double attackSigmas(double fallback) {
        return settings.find(ATTACK_SIZE)
                .map(mw -> mw / space.mwPerSigma(attackedMeter()))
                .orElse(fallback);
    }

    public String attack(double sigmas) {
        int meter = attackedMeter();
        return Text.number(sigmas * space.mwPerSigma(meter)) + " MW of false data on "
                + Text.printable(space.names().names().get(meter));
    }

    public String span(double samples) {
        return Text.number(samples) + " samples (" + Text.seconds(samples * periodSeconds) + ")";
    }

    /** The answer of a CUSUM's Markov chains, to which a calibrator adds its own figures. */
    public Calibration cusum(
            double threshold,
            double runLength,
            CusumChain normal,
            CusumChain attacked,
            double sigmas,
            List<Figure> own) {
        int deadline = settings.get(DEADLINE, DEFAULT_DEADLINE);
        double missed = attacked.missedAfter(normal, deadline);
        List<Figure> figures = new ArrayList<>(List.of(
                new Figure("threshold", "Threshold", threshold),
                new Figure("arl", "Mean samples between false alarms", runLength),
                new Figure("falseAlarmRate", "False alarms a sample", 1 / runLength),
                new Figure("worstDelay", "Mean delay from a statistic of 0 (samples)", attacked.runLength()),
                new Figure(
                        "stationaryDelay", "Mean delay from the steady state (samples)", attacked.delayAfter(normal)),
                new Figure("missProbability", "Share missed by the deadline", missed),
                new Figure("deadline", "Deadline (samples)", deadline)));
        figures.addAll(own);
        return answer(
                List.of(
                        "A threshold of " + Text.number(threshold) + " gives one false alarm in " + span(runLength)
                                + ".",
                        attack(sigmas) + " is found after " + span(attacked.delayAfter(normal)) + " on average, and "
                                + Text.number(Math.rint(1e4 * missed) / 100) + "% of such attacks take more than "
                                + Text.count(deadline, "sample") + "."),
                figures,
                List.of());
    }

    public Calibration answer(List<String> sentences, List<Figure> figures, List<Calibration.Table> tables) {
        return new Calibration(
                Stream.concat(sentences.stream(), coverage.stream()).toList(),
                Stream.concat(figures.stream(), counts.stream()).toList(),
                tables);
    }

    /** With {@code runs}, what the detector itself does on simulated readings, without and with the attack. */
    public List<Figure> simulated(BiFunction<Settings, ResidualSource, Model> factory, double sigmas) {
        return settings.find(RUNS)
                .map(runs -> List.of(
                        new Figure(
                                "simulatedArl",
                                "Simulated samples between false alarms",
                                betweenAlarms(factory, 0, runs, 0)),
                        new Figure(
                                "simulatedDelay",
                                "Simulated delay from a statistic of 0 (samples)",
                                betweenAlarms(factory, sigmas, runs, 0))))
                .orElse(List.of());
    }

    /**
     * The mean number of samples between the alarms of a detector, while the attacked meter's normalised residual is
     * shifted by this much, after so many clean samples. With no alarm at all it is the number of samples tried.
     */
    public double betweenAlarms(
            BiFunction<Settings, ResidualSource, Model> factory, double sigmas, int runs, int cleanFirst) {
        MeterModel meters = model;
        if (meters == null) {
            throw Shared.MODEL.error("must be a MATPOWER case or an explicit H for the detector to be simulated");
        }
        Detector detector = factory.apply(settings, ResidualSource.of(meters)).newDetector(new Pages(), 1);
        int[] set = space.meters();
        Channels channels = Channels.of(
                Arrays.stream(set).mapToObj(space.names().names()::get).toList());
        int attacked = Arrays.binarySearch(set, attackedMeter());
        SplittableRandom random = new SplittableRandom(1);
        double[] state = new double[meters.states()];
        Arrays.setAll(state, i -> random.nextGaussian());
        double[] clean = Arrays.stream(set)
                .mapToDouble(meter -> meters.response(meter, state) + meters.offsetMw(meter))
                .toArray();
        double[] values = new double[set.length];
        Sample sample = new Sample();
        int alarms = 0;
        long samples = -cleanFirst;
        while (alarms < runs && samples < (long) SAMPLES_PER_RUN * runs) {
            Arrays.setAll(values, i -> clean[i] + meters.noiseMw(set[i]) * random.nextGaussian());
            values[attacked] += ++samples > 0 ? sigmas * space.mwPerSigma(set[attacked]) : 0;
            Verdict verdict = detector.observe(sample.set((long) (samples * periodSeconds * 1e6), channels, values));
            alarms += verdict == Verdict.ALARM && samples > 0 ? 1 : 0;
        }
        return (double) samples / Math.max(1, alarms);
    }

    /** Delay against the budget, from a hundredth of the given one to a hundred times it. */
    public static TradeOff tradeOff(String title, String curve, double around, DoubleFunction<TradeOff.Point> at) {
        List<TradeOff.Point> points = IntStream.rangeClosed(-4, 4)
                .mapToDouble(step -> around * Math.pow(10, step / 2.0))
                .filter(budget -> budget >= 10 || budget >= around)
                .mapToObj(at)
                .toList();
        return new TradeOff(
                title,
                "Mean samples between false alarms",
                "Mean delay (samples)",
                List.of(new TradeOff.Curve(curve, points)));
    }
}
