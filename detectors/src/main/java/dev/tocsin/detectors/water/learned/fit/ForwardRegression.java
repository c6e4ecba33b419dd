package dev.tocsin.detectors.water.learned.fit;

import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.water.Matrix;
import dev.tocsin.detectors.water.Relation;
import dev.tocsin.detectors.water.Relation.Term;
import dev.tocsin.detectors.water.learned.FeatureVector;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Least squares with forward selection. Every feature carries its sensor's noise floor on the diagonal of the
 * covariance, so a relation cannot lean on digits that mean nothing, and collinear channels do no harm.
 */
@Internal
public final class ForwardRegression {
    private static final int MOST_TERMS = 24;
    /** A term must remove this share of the remaining variance, or what chance would on a short history if that is more. */
    private static final double LEAST_GAIN = 0.003;

    private final TrainingSet survey;
    private final FeatureMoments moments;
    private final int channels;
    /** Each feature's noise variance. */
    private final double[] floors;

    private final double leastGain;

    public ForwardRegression(TrainingSet survey, FeatureMoments moments) {
        this.survey = survey;
        this.moments = moments;
        this.channels = survey.gauges.size();
        this.floors = new double[4 * channels + 2 * Relation.HARMONICS];
        for (int i = 0; i < 2 * channels; i++) {
            floors[i] = survey.noise[i % channels] * survey.noise[i % channels];
            floors[2 * channels + i] = 4 * floors[i] * (moments.covariance(i, i) + floors[i]);
        }
        this.leastGain = Math.max(LEAST_GAIN, 3 * Math.log(floors.length) / moments.count());
    }

    /** The relation of a channel on the features allowed, with no regimes or tails yet. */
    public Relation fit(int channel, IntPredicate allowed) {
        int[] candidates = IntStream.range(0, floors.length).filter(allowed).toArray();
        // What is left of each feature's variance, and of its covariance with the channel, given the features chosen.
        double[] variances =
                Arrays.stream(candidates).mapToDouble(i -> covariance(i, i)).toArray();
        double[] shared = Arrays.stream(candidates)
                .mapToDouble(i -> covariance(i, channel))
                .toArray();
        double left = covariance(channel, channel);
        double[][] root = new double[candidates.length][MOST_TERMS];
        double[] loadings = new double[MOST_TERMS];
        int[] chosen = new int[MOST_TERMS];
        int count = 0;
        for (; count < MOST_TERMS; count++) {
            int best = -1;
            double bestGain = leastGain * left;
            for (int i = 0; i < candidates.length; i++) {
                boolean independent = variances[i] > 1e-9 * covariance(candidates[i], candidates[i]) + 1e-150;
                if (independent && shared[i] * shared[i] / variances[i] > bestGain) {
                    best = i;
                    bestGain = shared[i] * shared[i] / variances[i];
                }
            }
            if (best < 0) {
                break;
            }
            double pivot = Math.sqrt(variances[best]);
            chosen[count] = best;
            loadings[count] = shared[best] / pivot;
            left = Math.max(left - bestGain, floors[channel]);
            for (int i = 0; i < candidates.length; i++) {
                double part =
                        (covariance(candidates[i], candidates[best]) - Matrix.dot(root[i], 0, root[best], 0, count))
                                / pivot;
                root[i][count] = part;
                variances[i] -= part * part;
                shared[i] -= part * loadings[count];
            }
        }
        double[] coefficients = Arrays.copyOf(loadings, count);
        for (int i = count - 1; i >= 0; i--) {
            for (int j = i + 1; j < count; j++) {
                coefficients[i] -= root[chosen[j]][i] * coefficients[j];
            }
            coefficients[i] /= root[chosen[i]][i];
        }
        return relation(
                channel, Arrays.stream(chosen, 0, count).map(i -> candidates[i]).toArray(), coefficients, left);
    }

    private Relation relation(int channel, int[] positions, double[] coefficients, double variance) {
        double constant = survey.gauges.get(channel).mean() + moments.mean(channel);
        double floor = floors[channel];
        List<Term> terms = new ArrayList<>();
        for (int i = 0; i < positions.length; i++) {
            double coefficient = TrainingSet.tidy(coefficients[i]);
            terms.add(FeatureVector.term(coefficient, positions[i], channels));
            constant -= coefficient * moments.mean(positions[i]);
            floor += coefficient * coefficient * floors[positions[i]];
        }
        return new Relation(
                channel,
                new BigDecimal(constant, new MathContext(10)).doubleValue(),
                terms,
                TrainingSet.tidy(Math.sqrt(variance)),
                TrainingSet.tidy(Math.sqrt(floor)),
                List.of(),
                List.of());
    }

    private double covariance(int i, int j) {
        return moments.covariance(i, j) + (i == j ? floors[i] : 0);
    }
}
