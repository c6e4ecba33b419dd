package dev.tocsin.detectors.water.learned.fit;

import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.water.Gauge;
import dev.tocsin.detectors.water.Relation;
import dev.tocsin.detectors.water.Relation.Condition;
import dev.tocsin.detectors.water.Relation.Regime;
import dev.tocsin.detectors.water.learned.RelationPredictor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SortedMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Learns how a relation's noise depends on the pumps and valves. A tank's balance is exact while nothing switches and
 * poor in the period of a switch; one noise level for both would be deaf in the first case and jumpy in the second.
 * Conditions are added one at a time, by the gain in the normal likelihood.
 */
@Internal
public final class RegimeFit {
    private static final int MOST_REGIMES = 6;
    /** In twice the log-likelihood. It is far above the usual test's, because residuals have heavy tails. */
    private static final double LEAST_GAIN = 50;
    /** A factor is drawn towards 1 as if by this many more samples. */
    private static final double PRIOR = 2;

    private final List<double[]> features = new ArrayList<>();
    private final List<double[]> readings = new ArrayList<>();
    private final List<Split> splits = new ArrayList<>();
    private final int channels;

    /** A condition, with the rows on whichever of its sides has fewer. */
    private static final class Split {
        final Condition condition;
        final int channel;
        final boolean fewHold;
        final int[] few;

        Split(Condition condition, int channel, BitSet holds, int rows) {
            this.condition = condition;
            this.channel = channel;
            this.fewHold = holds.cardinality() <= rows / 2;
            this.few = IntStream.range(0, rows)
                    .filter(i -> holds.get(i) == fewHold)
                    .toArray();
        }
    }

    /** Takes the training rows with their feature vectors. */
    public RegimeFit(TrainingSet survey, SortedMap<Integer, double[]> training) {
        this.channels = survey.gauges.size();
        int[] rows = training.keySet().stream().mapToInt(Integer::intValue).toArray();
        features.addAll(training.values());
        Arrays.stream(rows).forEach(row -> readings.add(survey.readings[row]));
        Set<BitSet> seen = new HashSet<>();
        for (int channel : survey.switches) {
            Gauge gauge = survey.gauges.get(channel);
            for (Condition condition : Condition.values()) {
                BitSet holds = new BitSet();
                for (int i = 0; i < rows.length; i++) {
                    boolean on = gauge.isOn(survey.readings[rows[i]][channel]);
                    holds.set(i, condition.holds(on, gauge.isOn(survey.readings[rows[i] - 1][channel])));
                }
                if (seen.add(holds)) {
                    splits.add(new Split(condition, channel, holds, rows.length));
                }
            }
        }
    }

    public Relation addTo(Relation relation) {
        RelationPredictor predictor = new RelationPredictor(relation, channels);
        double floor = relation.leastNoise() * relation.leastNoise();
        double[] squares = new double[features.size()];
        Arrays.setAll(squares, i -> {
            double residual = readings.get(i)[relation.channel()] - predictor.predict(features.get(i));
            return (residual * residual + floor) / (relation.noise() * relation.noise());
        });
        List<Regime> regimes = new ArrayList<>();
        while (regimes.size() < MOST_REGIMES) {
            double total = 0;
            for (double square : squares) {
                total += square;
            }
            Split best = bestSplit(squares, total);
            if (best == null) {
                break;
            }
            double sum = sum(squares, best);
            double few = variance(sum, best.few.length);
            double many = variance(total - sum, squares.length - best.few.length);
            for (int row : best.few) {
                squares[row] *= many / few;
            }
            Arrays.setAll(squares, i -> squares[i] / many);
            regimes.add(new Regime(
                    best.condition,
                    best.channel,
                    TrainingSet.tidy(Math.sqrt(best.fewHold ? few : many)),
                    TrainingSet.tidy(Math.sqrt(best.fewHold ? many : few))));
        }
        return new Relation(
                relation.channel(),
                relation.constant(),
                relation.terms(),
                relation.noise(),
                relation.leastNoise(),
                regimes,
                List.of());
    }

    private @Nullable Split bestSplit(double[] squares, double total) {
        Split best = null;
        double bestGain = LEAST_GAIN;
        for (Split split : splits) {
            double sum = sum(squares, split);
            int others = squares.length - split.few.length;
            double gain = squares.length * Math.log(total / squares.length)
                    - split.few.length * Math.log(variance(sum, split.few.length))
                    - others * Math.log(variance(total - sum, others));
            if (gain > bestGain) {
                best = split;
                bestGain = gain;
            }
        }
        return best;
    }

    private static double sum(double[] squares, Split split) {
        double sum = 0;
        for (int row : split.few) {
            sum += squares[row];
        }
        return sum;
    }

    private static double variance(double sum, int count) {
        return (Math.max(0, sum) + PRIOR) / (count + PRIOR);
    }
}
