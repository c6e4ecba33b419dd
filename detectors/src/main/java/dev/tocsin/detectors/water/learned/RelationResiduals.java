package dev.tocsin.detectors.water.learned;

import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.water.Gauge;
import dev.tocsin.detectors.water.SensorReader;
import java.time.ZoneId;
import java.util.List;

/**
 * Evaluates all relations on one sample after another. A missing reading is replaced by the best estimate that its
 * relations give, and every relation that uses it widens by that estimate's doubt, so the tests go on without it.
 */
@Internal
public final class RelationResiduals {
    /** An estimate is doubted by this many standard deviations. */
    private static final double DOUBT = 2;

    private static final double LARGEST_Z = 1e15;

    final List<RelationPredictor> predictors;
    final FeatureVector features;
    /** Each channel's latest reading, or its estimate. The caller saves and restores this and {@link #doubts}. */
    final double[] estimates;
    /** Zero for a reading. */
    final double[] doubts;

    final double[] expected;
    public final double[] deviations;
    /** Each relation's residual in standard deviations; zero if its channel has no reading. */
    public final double[] z;
    /** Whether a relation holds only because its channel cannot read what it gives, so that it clears no other channel. */
    final boolean[] pinned;

    private final List<Gauge> gauges;
    private final boolean[] on;
    private final boolean[] wasOn;

    public RelationResiduals(List<Gauge> gauges, ZoneId zone, List<RelationPredictor> predictors) {
        this.gauges = gauges;
        this.predictors = predictors;
        this.features = new FeatureVector(gauges, zone);
        this.estimates = new double[gauges.size()];
        this.doubts = new double[gauges.size()];
        this.on = new boolean[gauges.size()];
        this.wasOn = new boolean[gauges.size()];
        this.expected = new double[predictors.size()];
        this.deviations = new double[predictors.size()];
        this.z = new double[predictors.size()];
        this.pinned = new boolean[predictors.size()];
    }

    /**
     * Takes a sample.
     *
     * @param follows whether the last sample was one period earlier
     * @param halfSteps each channel's rounding error beyond that of the history
     */
    public void update(long timeMicros, double[] readings, boolean follows, double[] halfSteps) {
        features.setTime(timeMicros);
        boolean complete = true;
        for (int i = 0; i < readings.length; i++) {
            if (!follows) {
                assumeAnything(i);
            }
            features.setPrevious(i, estimates[i], halfSteps[i], doubts[i]);
            wasOn[i] = gauges.get(i).isOn(estimates[i]);
            estimates[i] = readings[i];
            doubts[i] = 0;
            if (Double.isNaN(readings[i])) {
                assumeAnything(i);
                complete = false;
            }
            features.setNow(i, estimates[i], halfSteps[i], doubts[i]);
            on[i] = gauges.get(i).isOn(estimates[i]);
        }
        if (!complete) {
            // The second pass lets an estimate profit from those made after it in the first.
            estimateMissing(readings, halfSteps);
            estimateMissing(readings, halfSteps);
        }
        for (int i = 0; i < z.length; i++) {
            RelationPredictor predictor = predictors.get(i);
            double predicted = predictor.predict(features.values);
            expected[i] = gauges.get(predictor.channel).nearestPossible(predicted);
            pinned[i] = expected[i] != predicted && expected[i] == readings[predictor.channel];
            deviations[i] = predictor.deviation(features, on, wasOn);
            double residual = (readings[predictor.channel] - expected[i]) / deviations[i];
            z[i] = Double.isNaN(residual) ? 0 : Math.max(-LARGEST_Z, Math.min(LARGEST_Z, residual));
        }
    }

    private void assumeAnything(int channel) {
        Gauge gauge = gauges.get(channel);
        estimates[channel] = (gauge.low() + gauge.high()) / 2;
        doubts[channel] = (gauge.high() - gauge.low()) / 2;
    }

    private void estimateMissing(double[] readings, double[] halfSteps) {
        for (int i = 0; i < z.length; i++) {
            RelationPredictor predictor = predictors.get(i);
            int channel = predictor.channel;
            if (Double.isNaN(readings[channel]) && !predictor.relation.terms().isEmpty()) {
                double doubt = DOUBT * predictor.deviation(features, on, wasOn);
                if (doubt < doubts[channel]) {
                    estimates[channel] = SensorReader.bounded(predictor.predict(features.values));
                    doubts[channel] = doubt;
                    features.setNow(channel, estimates[channel], halfSteps[channel], doubt);
                }
            }
        }
    }
}
