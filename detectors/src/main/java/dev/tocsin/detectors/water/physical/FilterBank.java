package dev.tocsin.detectors.water.physical;

import dev.tocsin.detectors.Budget;
import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Resources;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.settings.Setting;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.detectors.settings.Shared;
import dev.tocsin.detectors.settings.Values;
import dev.tocsin.detectors.water.Attack;
import dev.tocsin.detectors.water.PhysicalPlant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The filters of one rule for one plant, and the limits that the user's settings ask of them. */
@Internal
public final class FilterBank {
    public static final Setting<Double> ALPHA = Setting.probability(
                    "alpha", "The chance of a false alarm within 'within' samples, in place of a budget.")
            .requiring(alpha -> alpha >= 1e-100, "must be at least 1e-100");
    public static final Setting<Integer> WITHIN = Setting.count(
            "within",
            "The number of samples that a chance of false alarm refers to. Default: three times the longest attack.",
            1,
            1_000_000_000);
    static final Setting<List<Double>> THRESHOLDS = Setting.of(
            "thresholds",
            "H1,...,HL",
            "A threshold for each age of the attack, youngest first, in place of a budget; inf leaves one out.",
            text -> Arrays.stream(text.split(",", -1))
                    .map(h -> h.strip().equalsIgnoreCase("inf") ? Double.POSITIVE_INFINITY : Values.number(h))
                    .toList());

    private static final int MOST_FILTERS = 512;

    final PhysicalPlant plant;
    final StoppingRule rule;
    /** Every attack at every age, tested or not. */
    final List<MatchedFilter> candidates;

    final List<MatchedFilter> filters;
    private @Nullable ErrorRates rates;

    public FilterBank(PhysicalPlant plant, StoppingRule rule) {
        this.plant = plant;
        this.rule = rule;
        this.candidates = MatchedFilter.all(plant);
        this.filters = candidates.stream().filter(rule::uses).toList();
        if (filters.size() > MOST_FILTERS) {
            throw new InputException(rule.id + " takes attacks of at most " + MOST_FILTERS
                    + " samples in all; use fma, or split the attacks between monitors");
        }
    }

    public static List<Setting<?>> settings(StoppingRule rule) {
        List<Setting<?>> settings = new ArrayList<>(
                List.of(Shared.MODEL, Shared.FALSE_ALARM_EVERY, Shared.EXPECTED_KEYS, Shared.THRESHOLD, ALPHA, WITHIN));
        if (rule == StoppingRule.VTWL_CUSUM) {
            settings.add(THRESHOLDS);
        }
        return settings;
    }

    ErrorRates rates() {
        if (rates == null) {
            rates = new ErrorRates(plant, filters);
        }
        return rates;
    }

    int within(Settings settings) {
        return settings.get(WITHIN, 3 * plant.window());
    }

    double periodSeconds() {
        return Micros.toSeconds(Micros.of(plant.system().period()));
    }

    /** Each filter's limit, in its own standard deviations. */
    public double[] limits(Settings settings, Resources resources) {
        List<Setting<?>> given = Stream.<Setting<?>>of(THRESHOLDS, Shared.THRESHOLD, ALPHA, Shared.FALSE_ALARM_EVERY)
                .filter(settings::has)
                .toList();
        if (given.size() > 1) {
            throw given.get(0).error("cannot be combined with " + given.get(1).name() + "; give one of them");
        }
        Budget budget = Shared.budget(settings);
        if (settings.has(THRESHOLDS)) {
            return byAge(settings.get(THRESHOLDS, List.of()));
        }
        if (settings.has(Shared.THRESHOLD)) {
            return fixed(settings.get(Shared.THRESHOLD, 0.0));
        }
        if (settings.has(ALPHA)) {
            double alpha = settings.get(ALPHA, 0.0) / settings.get(Shared.EXPECTED_KEYS, 1);
            return forAlpha(alpha, within(settings), resources);
        }
        double samples = Math.min(budget.samples(periodSeconds()), 1e100);
        return solve("every " + samples, 1 / samples, first -> 1 / first.meanSamples(), resources);
    }

    double[] forAlpha(double alpha, int within, Resources resources) {
        return solve(
                alpha + " within " + within,
                -Math.log1p(-alpha) / within,
                first -> -Math.log1p(-Math.min(first.within(within).value(), 1 - 1e-15)) / within,
                resources);
    }

    private double[] byAge(List<Double> thresholds) {
        if (thresholds.size() != plant.window()) {
            throw THRESHOLDS.error("needs " + Text.count(plant.window(), "value")
                    + ", one for each sample of the longest attack, but has " + thresholds.size());
        }
        for (Attack attack : plant.attacks()) {
            if (thresholds.get(attack.length() - 1).isInfinite()) {
                throw THRESHOLDS.error("value " + attack.length()
                        + " must be a number, because it is the last chance to find " + Text.quote(attack.name()));
            }
        }
        return each(filter -> rule.limitOfThreshold(filter, thresholds.get(filter.age - 1)));
    }

    /** The VTWL CUSUM takes the threshold for each attack's full age, and matches the risk of the younger ages to it. */
    private double[] fixed(double threshold) {
        return each(filter -> rule.limitOfThreshold(
                rule == StoppingRule.VTWL_CUSUM ? filters.get(wholeOf(filter.attack)) : filter, threshold));
    }

    /** The position of the filter that this attack fills. */
    int wholeOf(Attack attack) {
        return IntStream.range(0, filters.size())
                .filter(i -> filters.get(i).isWhole() && filters.get(i).attack.equals(attack))
                .findFirst()
                .orElseThrow();
    }

    /**
     * Finds the level with a false-alarm rate per sample. The sum of the filters' tails is cheap and nearly
     * proportional to that rate, so each integration only corrects the ratio between them.
     */
    private double[] solve(String goal, double rate, ToDoubleFunction<FirstAlarmLaw> rateOf, Resources resources) {
        String key = "water-level-1 " + rule.id + " " + plant.digest().bits() + " " + goal;
        return atLevel(resources
                .cached(key, () -> {
                    double tails = rate;
                    double level = levelWithTails(tails);
                    for (int round = 0; round < 25; round++) {
                        double excess = rateOf.applyAsDouble(rates().firstAlarm(atLevel(level))) / rate;
                        if (Math.abs(excess - 1) < 1e-3) {
                            break;
                        }
                        tails = Math.min(tails / Math.max(excess, 1e-3), (tails + filters.size()) / 2);
                        level = levelWithTails(tails);
                    }
                    return new double[] {level};
                })[0]);
    }

    private double levelWithTails(double tails) {
        double low = -1;
        double high = 1;
        while (tails(low) < tails && low > -1e200) {
            low *= 2;
        }
        while (tails(high) > tails) {
            high *= 2;
        }
        for (int i = 0; i < 64; i++) {
            double middle = (low + high) / 2;
            if (tails(middle) > tails) {
                low = middle;
            } else {
                high = middle;
            }
        }
        return high;
    }

    private double tails(double level) {
        return Arrays.stream(atLevel(level))
                .map(limit -> MultivariateNormal.cdf(-limit))
                .sum();
    }

    private double[] atLevel(double level) {
        return each(filter -> rule.limitOfLevel(filter, level));
    }

    private double[] each(ToDoubleFunction<MatchedFilter> limit) {
        return filters.stream().mapToDouble(limit).toArray();
    }

    /** The threshold of the test that an attack fills, on the paper's scale. */
    double threshold(double[] limits, Attack attack) {
        int whole = wholeOf(attack);
        return rule.thresholdOfLimit(filters.get(whole), limits[whole]);
    }

    /** The bound on the chance of missing an attack, equations (27) and (34). */
    double missBound(double[] limits, Attack attack) {
        int whole = wholeOf(attack);
        return MultivariateNormal.cdf(limits[whole] - filters.get(whole).sigma);
    }
}
