package dev.tocsin.detectors.water.physical;

import dev.tocsin.detectors.water.Attack;
import dev.tocsin.detectors.water.PhysicalPlant;
import dev.tocsin.detectors.water.StateSpace;
import dev.tocsin.detectors.water.physical.MultivariateNormal.Estimate;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The probabilities of false alarm and missed detection of a bank of filters, proposition 1 and section 4.4 of Do,
 * Fillatre and Nikiforov. Limits are in standard deviations of each filter.
 *
 * <p>One minus a cdf loses a small false-alarm probability in the cdf's own error. So it is summed instead over the
 * time and filter of the first alarm. The filters are stationary, so one integration for each, backwards from its
 * alarm, gives the terms of all times.
 *
 * <p>A very large bank keeps only the conditions that matter most. Dropping one can only raise either probability.
 */
final class ErrorRates {
    private static final long SEED = 20_151;
    private static final int MOST_DIMENSIONS = 300;
    private static final int MOST_CANDIDATES = 2048;
    /** The number of variables drawn for one probability. */
    private static final int EFFORT = 1_000_000;

    private final StateSpace system;
    private final List<MatchedFilter> filters;
    private final int sensors;
    private final int window;
    /** How many samples before an alarm are integrated. Beyond them the chance of a first alarm has settled. */
    private final int memory;

    private final List<Lead> leads = new ArrayList<>();
    private boolean exact;

    /** One filter, so many samples before the reference time. */
    private record Variable(int filter, int lag) {}

    /** An alarming filter with its sign turned, then the variables that must have stayed quiet, newest first. */
    private record Lead(List<Variable> variables, MultivariateNormal law) {}

    ErrorRates(PhysicalPlant plant, List<MatchedFilter> filters) {
        this.system = plant.system();
        this.filters = filters;
        this.sensors = system.sensors().size();
        this.window = plant.window();
        int dimensions = Math.min(MOST_DIMENSIONS, (int) Math.sqrt(2e6 / filters.size()));
        int affordable = Math.max(window, dimensions / filters.size() - 1);
        this.memory = Math.min(Math.min(3 * window, affordable), Math.max(1, MOST_CANDIDATES / filters.size()));
        this.exact = memory >= window && filters.size() * (window + 1) <= dimensions;
        for (int filter = 0; filter < filters.size(); filter++) {
            leads.add(lead(new Variable(filter, 0), dimensions));
        }
    }

    /** False if conditions were dropped, which makes the probabilities upper bounds. */
    boolean isExact() {
        return exact;
    }

    private Lead lead(Variable alarm, int dimensions) {
        Map<Variable, Double> closeness = new LinkedHashMap<>();
        for (int lag = 0; lag <= memory; lag++) {
            for (int filter = 0; filter < (lag == 0 ? alarm.filter() : filters.size()); filter++) {
                Variable quiet = new Variable(filter, lag);
                closeness.put(quiet, correlation(alarm, quiet));
            }
        }
        List<Variable> variables = new ArrayList<>(List.of(alarm));
        closeness.entrySet().stream()
                .sorted(Map.Entry.comparingByValue(Comparator.reverseOrder()))
                .limit(dimensions - 1L)
                .map(Map.Entry::getKey)
                .sorted(Comparator.comparingInt(Variable::lag))
                .forEach(variables::add);
        double[][] correlation = correlations(variables);
        for (int i = 1; i < correlation.length; i++) {
            correlation[i][0] = -correlation[i][0];
        }
        return new Lead(variables, new MultivariateNormal(correlation));
    }

    /** The law of the first false alarm. */
    FirstAlarmLaw firstAlarm(double[] limits) {
        double[][] chances = new double[MultivariateNormal.SHIFTS][memory + 1];
        int drawn = leads.stream().mapToInt(lead -> lead.variables().size()).sum();
        for (Lead lead : leads) {
            List<Variable> variables = lead.variables();
            double[] upper =
                    variables.stream().mapToDouble(v -> limits[v.filter()]).toArray();
            upper[0] = -upper[0];
            double[][] cdfs = lead.law()
                    .leadingCdfs(upper, points(drawn), SEED + variables.get(0).filter());
            for (int lag = 0, last = 0; lag <= memory; lag++) {
                while (last + 1 < upper.length && variables.get(last + 1).lag() <= lag) {
                    last++;
                }
                for (int shift = 0; shift < cdfs.length; shift++) {
                    chances[shift][lag] += cdfs[shift][last];
                }
            }
        }
        return new FirstAlarmLaw(chances);
    }

    /**
     * The chance of no alarm within an attack's L samples, when it starts just after the first test and that test was
     * quiet: (37) and (38) with k₀ = L + 1. The true attack lasts {@code duration} samples at {@code size} times its profile.
     */
    Estimate miss(double[] limits, Attack attack, int duration, double size, double noiseVariance) {
        int length = attack.length();
        double[] white = filters.get(0).space.whiten(system.signature(attack, length, duration, size));
        Map<Variable, Double> whole = new LinkedHashMap<>();
        Map<Variable, Double> before = new LinkedHashMap<>();
        for (int filter = 0; filter < filters.size(); filter++) {
            MatchedFilter matched = filters.get(filter);
            for (int lag = 0; lag <= length; lag++) {
                double mean = matched.respond(white, (length - lag) * sensors) / matched.sigma;
                whole.put(new Variable(filter, lag), (limits[filter] - mean) / Math.sqrt(noiseVariance));
            }
            before.put(new Variable(filter, length), limits[filter] / Math.sqrt(noiseVariance));
        }
        Estimate quiet = allBelow(whole);
        double condition = Math.max(allBelow(before).value(), Double.MIN_NORMAL);
        return new Estimate(Math.min(1, quiet.value() / condition), Math.min(1, quiet.error() / condition));
    }

    private Estimate allBelow(Map<Variable, Double> limits) {
        List<Map.Entry<Variable, Double>> tightest = limits.entrySet().stream()
                .sorted(Map.Entry.comparingByValue())
                .limit(MOST_DIMENSIONS)
                .toList();
        double[] upper = tightest.stream().mapToDouble(Map.Entry::getValue).toArray();
        return new MultivariateNormal(
                        correlations(tightest.stream().map(Map.Entry::getKey).toList()))
                .cdf(upper, points(upper.length), SEED);
    }

    private static int points(int variables) {
        return Math.max(8, Math.min(2000, EFFORT / MultivariateNormal.SHIFTS / variables));
    }

    private double[][] correlations(List<Variable> variables) {
        double[][] lower = new double[variables.size()][];
        for (int i = 0; i < lower.length; i++) {
            Variable row = variables.get(i);
            lower[i] = variables.subList(0, i + 1).stream()
                    .mapToDouble(column -> correlation(row, column))
                    .toArray();
        }
        return lower;
    }

    private double correlation(Variable a, Variable b) {
        return a.lag() > b.lag()
                ? correlation(b, a)
                : filters.get(a.filter()).correlation(filters.get(b.filter()), (b.lag() - a.lag()) * sensors);
    }
}
