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

    /** Whether a relation's residual owes more to readings than to estimates, so that its level can be learned. */
    public final boolean[] sure;
    /** What is added to each relation's prediction. The caller sets this and {@link #slack}. */
    final double[] offsets;
    /** How far each offset may be wrong, because the level is not known yet. */
    final double[] slack;
    /** What is added to each deviation. The caller sets it too. */
    final double[] widening;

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
        this.sure = new boolean[predictors.size()];
        this.offsets = new double[predictors.size()];
        this.widening = new double[predictors.size()];
        this.slack = new double[predictors.size()];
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
            double deviation = predictor.deviation(features, on, wasOn) + widening[i];
            double doubt = predictor.doubt(features);
            deviations[i] = deviation + doubt;
            sure[i] = doubt <= deviation && !Double.isNaN(readings[predictor.channel]);
            compare(i, readings[predictor.channel]);
        }
    }

    /** Sets a relation's expected value and residual, with its present offset. */
    private void compare(int relation, double reading) {
        RelationPredictor predictor = predictors.get(relation);
        Gauge gauge = gauges.get(predictor.channel);
        double predicted = predictor.predict(features.values);
        if (gauge.discrete()) {
            expected[relation] = gauge.nearestPossible(predicted) + Math.rint(offsets[relation]);
        } else {
            predicted += offsets[relation];
            if (slack[relation] > 0 && !Double.isNaN(reading)) {
                predicted += Math.max(-slack[relation], Math.min(slack[relation], reading - predicted));
            }
            expected[relation] = gauge.nearestPossible(predicted);
        }
        pinned[relation] = expected[relation] != predicted && expected[relation] == reading;
        double residual = (reading - expected[relation]) / deviations[relation];
        z[relation] = Double.isNaN(residual) ? 0 : Math.max(-LARGEST_Z, Math.min(LARGEST_Z, residual));
    }

    /** A reading's distance from what a relation expects with its offset, without any slack. */
    double error(int relation, double reading) {
        RelationPredictor predictor = predictors.get(relation);
        return slack[relation] == 0
                ? reading - expected[relation]
                : reading
                        - gauges.get(predictor.channel)
                                .nearestPossible(predictor.predict(features.values) + offsets[relation]);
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
            if (Double.isNaN(readings[channel])
                    && (predictor.relation.drifts()
                            || !predictor.relation.terms().isEmpty())) {
                double doubt =
                        DOUBT * (predictor.deviation(features, on, wasOn) + widening[i] + predictor.doubt(features))
                                + slack[i];
                if (doubt < doubts[channel]) {
                    estimates[channel] = SensorReader.bounded(predictor.predict(features.values) + offsets[i]);
                    doubts[channel] = doubt;
                    features.setNow(channel, estimates[channel], halfSteps[channel], doubt);
                }
            }
        }
    }
}
