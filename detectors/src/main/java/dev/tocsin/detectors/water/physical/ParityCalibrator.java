package dev.tocsin.detectors.water.physical;

import dev.tocsin.detectors.Calibration;
import dev.tocsin.detectors.Calibration.Figure;
import dev.tocsin.detectors.Calibration.Row;
import dev.tocsin.detectors.Calibration.Table;
import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Resources;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.TradeOff;
import dev.tocsin.detectors.settings.Setting;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.detectors.water.Attack;
import dev.tocsin.detectors.water.physical.MultivariateNormal.Estimate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Says how often a test of a physical plant alarms falsely and misses, and how that changes if the model is wrong. */
@Internal
public final class ParityCalibrator {
    private static final Setting<Integer> TRUE_DURATION = Setting.count(
            "true-duration",
            "Suppose that the attack really stops after this many samples. Default: as modelled.",
            1,
            1_000_000);
    private static final Setting<Double> TRUE_SIZE =
            factor("true-size", "Suppose that the attack is really this many times its profile. Default: 1.");
    private static final Setting<Double> TRUE_NOISE =
            factor("true-noise", "Suppose that the sensors' noise covariance is really this many times R. Default: 1.");
    public static final List<Setting<?>> SETTINGS = List.of(TRUE_DURATION, TRUE_SIZE, TRUE_NOISE);

    private static final double[] FACTORS = {0.9, 0.95, 1.05, 1.1};

    private final FilterBank bank;
    private final Settings settings;
    private final Resources resources;
    private final int within;

    /** The plant as it really is, against its model. */
    private record Truth(int duration, double size, double noise) {
        static final Truth AS_MODELLED = new Truth(Integer.MAX_VALUE, 1, 1);
    }

    public ParityCalibrator(FilterBank bank, Settings settings, Resources resources) {
        this.bank = bank;
        this.settings = settings;
        this.resources = resources;
        this.within = bank.within(settings);
    }

    private static Setting<Double> factor(String name, String description) {
        return Setting.number(name, "X", description)
                .requiring(x -> x >= 0.001 && x <= 1000, "must be from 0.001 to 1,000");
    }

    public Calibration calibrate() {
        double[] limits = bank.limits(settings, resources);
        Truth truth = new Truth(
                settings.get(TRUE_DURATION, Integer.MAX_VALUE),
                settings.get(TRUE_SIZE, 1.0),
                settings.get(TRUE_NOISE, 1.0));
        List<Attack> attacks = bank.plant.attacks();
        List<Estimate> misses =
                attacks.stream().map(attack -> miss(limits, attack, truth)).toList();
        Estimate miss = Collections.max(misses, Comparator.comparingDouble(Estimate::value));
        Attack hardest = attacks.get(misses.indexOf(miss));
        FirstAlarmLaw first = firstAlarm(limits, truth.noise());
        Estimate falseAlarm = first.within(within);

        List<Figure> figures = List.of(
                threshold(limits, hardest),
                falseAlarmFigure(falseAlarm),
                new Figure("falseAlarmError", "Numerical error of that", falseAlarm.error()),
                new Figure("within", "Within (samples)", within),
                new Figure("arl", "Mean samples to a false alarm", first.meanSamples()),
                missFigure(miss),
                new Figure("missError", "Numerical error of that", miss.error()),
                bound(limits, hardest));
        List<Table> tables = new ArrayList<>();
        if (attacks.size() > 1) {
            List<Row> rows = IntStream.range(0, attacks.size())
                    .mapToObj(i -> new Row(
                            attacks.get(i).name(),
                            List.of(
                                    threshold(limits, attacks.get(i)),
                                    missFigure(misses.get(i)),
                                    bound(limits, attacks.get(i)))))
                    .toList();
            tables.add(new Table("attacks", "Each attack", rows));
        }
        if (bank.rule == StoppingRule.VTWL_CUSUM) {
            tables.add(thresholdsByAge(limits, hardest));
        }
        tables.add(sensitivity(limits, hardest));
        return new Calibration(sentences(limits, hardest, truth, first, miss), figures, tables);
    }

    private List<String> sentences(double[] limits, Attack hardest, Truth truth, FirstAlarmLaw first, Estimate miss) {
        List<String> sentences = new ArrayList<>();
        sentences.add("At the threshold " + Text.number(bank.threshold(limits, hardest)) + ", " + bank.rule.id
                + " raises a false alarm about once in " + time(first.meanSamples()) + "; the chance of one within "
                + time(within) + " is " + percent(first.within(within)) + ".");
        sentences.add("The chance of missing " + Text.quote(hardest.name())
                + (bank.plant.attacks().size() > 1 ? ", the hardest attack," : "") + " within its "
                + time(hardest.length()) + " is " + percent(miss) + ".");
        if (!truth.equals(Truth.AS_MODELLED)) {
            sentences.add("These chances are for an attack of "
                    + Text.count(Math.min(truth.duration(), hardest.length()), "sample")
                    + " at " + Text.number(truth.size()) + " times its size, and " + Text.number(truth.noise())
                    + " times the noise variance. The threshold and the bound are for the model as written.");
        }
        if (!bank.rates().isExact()) {
            sentences.add("The model is too large to integrate in full, so both chances are upper bounds.");
        }
        return sentences;
    }

    private Table thresholdsByAge(double[] limits, Attack attack) {
        List<Row> rows = new ArrayList<>();
        for (int i = 0; i < limits.length; i++) {
            MatchedFilter filter = bank.filters.get(i);
            if (filter.attack.equals(attack) && Double.isFinite(limits[i])) {
                double threshold = bank.rule.thresholdOfLimit(filter, limits[i]);
                rows.add(new Row(
                        Text.count(filter.age, "sample"), List.of(new Figure("threshold", "Threshold", threshold))));
            }
        }
        return new Table("thresholds", "Thresholds by the age of the attack", rows);
    }

    /** The cases of section 5.3 of Do, Fillatre and Nikiforov. */
    private Table sensitivity(double[] limits, Attack attack) {
        Map<String, Truth> cases = new LinkedHashMap<>();
        cases.put("as modelled", Truth.AS_MODELLED);
        int length = attack.length();
        for (int duration : new int[] {length * 7 / 8, length * 3 / 4}) {
            if (duration > 0) {
                cases.put("attack lasts " + Text.count(duration, "sample"), new Truth(duration, 1, 1));
            }
        }
        Arrays.stream(FACTORS).forEach(x -> cases.put("attack size x " + x, new Truth(length, x, 1)));
        Arrays.stream(FACTORS).forEach(x -> cases.put("noise variance x " + x, new Truth(length, 1, x)));
        Map<Double, Estimate> falseAlarms = new HashMap<>();
        List<Row> rows = new ArrayList<>();
        cases.forEach((name, truth) -> {
            Estimate falseAlarm = falseAlarms.computeIfAbsent(
                    truth.noise(), noise -> firstAlarm(limits, noise).within(within));
            rows.add(new Row(name, List.of(falseAlarmFigure(falseAlarm), missFigure(miss(limits, attack, truth)))));
        });
        return new Table("sensitivity", "If the model is wrong", rows);
    }

    public TradeOff tradeOff() {
        List<TradeOff.Curve> curves = new ArrayList<>();
        List<Attack> attacks = bank.plant.attacks();
        List<double[]> limits = Stream.of(1e-5, 1e-4, 1e-3, 1e-2, 0.1)
                .map(alpha -> bank.forAlpha(alpha, within, resources))
                .toList();
        double[] falseAlarms = limits.stream()
                .mapToDouble(each -> firstAlarm(each, 1).within(within).value())
                .toArray();
        for (Attack attack : attacks) {
            List<TradeOff.Point> points = IntStream.range(0, falseAlarms.length)
                    .mapToObj(i -> new TradeOff.Point(
                            falseAlarms[i],
                            miss(limits.get(i), attack, Truth.AS_MODELLED).value(),
                            bank.threshold(limits.get(i), attack)))
                    .toList();
            curves.add(new TradeOff.Curve(bank.rule.id + (attacks.size() > 1 ? ", " + attack.name() : ""), points));
        }
        return new TradeOff(
                "Missed attacks against false alarms",
                "Chance of a false alarm within " + time(within),
                "Chance of missing the attack",
                curves);
    }

    private FirstAlarmLaw firstAlarm(double[] limits, double noise) {
        return bank.rates()
                .firstAlarm(Arrays.stream(limits)
                        .map(limit -> limit / Math.sqrt(noise))
                        .toArray());
    }

    private Estimate miss(double[] limits, Attack attack, Truth truth) {
        return bank.rates()
                .miss(limits, attack, Math.min(truth.duration(), attack.length()), truth.size(), truth.noise());
    }

    private Figure threshold(double[] limits, Attack attack) {
        return new Figure("threshold", "Threshold", bank.threshold(limits, attack));
    }

    private Figure bound(double[] limits, Attack attack) {
        return new Figure("missBound", "Upper bound on a miss", bank.missBound(limits, attack));
    }

    private static Figure falseAlarmFigure(Estimate chance) {
        return new Figure("falseAlarmProbability", "Chance of a false alarm", chance.value());
    }

    private static Figure missFigure(Estimate chance) {
        return new Figure("missProbability", "Chance of a miss", chance.value());
    }

    private String time(double samples) {
        return Text.seconds(samples * bank.periodSeconds());
    }

    private static String percent(Estimate chance) {
        return Text.number(100 * chance.value()) + "%";
    }
}
