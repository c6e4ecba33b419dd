package dev.tocsin.detectors.water.learned;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Decides which channels to blame. A false reading breaks its own relations and every one that uses it, so the first
 * named is the channel whose error, new or lasting, would explain most of all residuals by least squares. The others
 * follow by the scores of their own relations.
 */
final class FaultIsolation {
    private static final int MOST_NAMED = 5;
    /** A channel can come first without an alarm of its own if one of its relations is this far off. */
    private static final double SUSPECT_SIGMAS = 3;

    private FaultIsolation() {}

    /** For each channel to name, strongest first, its relation that is furthest off. At least one score has alarmed. */
    static List<Integer> witnesses(RelationResiduals residuals, double[] scores, double threshold) {
        int[] own = new int[residuals.estimates.length];
        Arrays.fill(own, -1);
        for (int relation = 0; relation < scores.length; relation++) {
            int channel = residuals.predictors.get(relation).channel;
            if (own[channel] < 0 || scores[relation] > scores[own[channel]]) {
                own[channel] = relation;
            }
        }
        double[] explained = explained(residuals, scores, threshold);
        int first = IntStream.range(0, own.length)
                .filter(channel -> own[channel] >= 0
                        && (scores[own[channel]] >= threshold || Math.abs(residuals.z[own[channel]]) >= SUSPECT_SIGMAS))
                .boxed()
                .max(Comparator.comparingDouble(channel -> explained[channel]))
                .orElseThrow();
        Stream<Integer> others = Arrays.stream(own)
                .filter(relation -> relation >= 0 && relation != own[first] && scores[relation] >= threshold)
                .boxed()
                .sorted(Comparator.comparingDouble(relation -> -scores[relation]));
        return Stream.concat(Stream.of(own[first]), others).limit(MOST_NAMED).toList();
    }

    /** For each channel that takes part in an alarm, the sum of squared residuals that an error in it would remove. */
    private static double[] explained(RelationResiduals residuals, double[] scores, double threshold) {
        int channels = residuals.estimates.length;
        double[] slopes = new double[2 * channels];
        double[] products = new double[2 * channels];
        double[] squares = new double[2 * channels];
        boolean[] involved = new boolean[channels];
        for (int relation = 0; relation < scores.length; relation++) {
            if (scores[relation] == Double.NEGATIVE_INFINITY) {
                continue;
            }
            Arrays.fill(slopes, 0);
            RelationPredictor predictor = residuals.predictors.get(relation);
            slopes[predictor.channel] = 1;
            if (!residuals.pinned[relation]) {
                predictor.addSlopes(residuals.features.values, slopes);
            }
            for (int i = 0; i < channels; i++) {
                double fresh = slopes[i] / residuals.deviations[relation];
                double lasting = fresh + slopes[channels + i] / residuals.deviations[relation];
                products[i] += fresh * residuals.z[relation];
                squares[i] += fresh * fresh;
                products[channels + i] += lasting * residuals.z[relation];
                squares[channels + i] += lasting * lasting;
                involved[i] |= scores[relation] >= threshold && (fresh != 0 || lasting != 0);
            }
        }
        double[] explained = new double[channels];
        for (int i = 0; i < 2 * channels; i++) {
            if (involved[i % channels] && squares[i] > 0) {
                explained[i % channels] = Math.max(explained[i % channels], products[i] * products[i] / squares[i]);
            }
        }
        return explained;
    }
}
