package dev.tocsin.detectors.water.learned;

import java.util.Arrays;

/**
 * Decides which channel to blame. A false reading breaks its own relations and every one that uses it, so the culprit is
 * the channel whose error, new or lasting, would explain most of all residuals by least squares.
 */
final class FaultIsolation {
    /** A channel can be blamed without an alarm of its own if one of its relations is this far off. */
    private static final double SUSPECT_SIGMAS = 3;

    private final int channels;
    // Each holds a new error in every channel, then a lasting one.
    private final double[] slopes;
    private final double[] products;
    private final double[] squares;

    private final boolean[] involved;
    private final boolean[] suspect;

    FaultIsolation(int channels) {
        this.channels = channels;
        this.slopes = new double[2 * channels];
        this.products = new double[2 * channels];
        this.squares = new double[2 * channels];
        this.involved = new boolean[channels];
        this.suspect = new boolean[channels];
    }

    /** The channel to blame, which has a reading. At least one relation has alarmed. */
    int culprit(RelationTests tests) {
        Arrays.fill(products, 0);
        Arrays.fill(squares, 0);
        Arrays.fill(involved, false);
        Arrays.fill(suspect, false);
        for (int relation = 0; relation < tests.scores.length; relation++) {
            if (tests.scores[relation] != Double.NEGATIVE_INFINITY) {
                add(tests, relation);
            }
        }
        int culprit = tests.residuals.predictors.get(tests.top()).channel;
        double most = 0;
        for (int i = 0; i < 2 * channels; i++) {
            double explained = products[i] * products[i] / squares[i];
            if (involved[i % channels] && suspect[i % channels] && explained > most) {
                most = explained;
                culprit = i % channels;
            }
        }
        return culprit;
    }

    private void add(RelationTests tests, int relation) {
        RelationResiduals residuals = tests.residuals;
        RelationPredictor predictor = residuals.predictors.get(relation);
        double z = residuals.z[relation];
        suspect[predictor.channel] |= tests.alarms(relation) || Math.abs(z) >= SUSPECT_SIGMAS;
        Arrays.fill(slopes, 0);
        slopes[predictor.channel] = 1;
        if (!residuals.pinned[relation]) {
            predictor.addSlopes(residuals.features.values, slopes);
        }
        for (int i = 0; i < channels; i++) {
            double fresh = slopes[i] / residuals.deviations[relation];
            double lasting = fresh + slopes[channels + i] / residuals.deviations[relation];
            products[i] += fresh * z;
            squares[i] += fresh * fresh;
            products[channels + i] += lasting * z;
            squares[channels + i] += lasting * lasting;
            involved[i] |= tests.alarms(relation) && (fresh != 0 || lasting != 0);
        }
    }
}
