package dev.tocsin.detectors.rate.procedure;

import dev.tocsin.detectors.rate.design.LikelihoodRatio;
import dev.tocsin.detectors.rate.design.TestDesign;
import dev.tocsin.detectors.state.Fields;

/**
 * The running statistic of one one-sided test, and the run of samples that has been raising it.
 *
 * <p>The run is the excursion of a CUSUM of the same ratio, whose start is the likeliest change point. A change far
 * larger than the one designed for starts a run of its own, so that noise just before a flood does not predate it.
 */
final class OneSidedStatistic {
    /** A lone score beyond this is hardly ever noise. */
    private static final double STRIKING = 4;

    private double carry;
    private double excursion;
    private long onsetMicros;
    private long runSamples;
    private double runScores;

    private double logStatistic;
    private double vertex;
    private double curvature;
    private double slope;
    private double offset;

    /** Takes up a design; the state is left as it is. */
    void adopt(TestDesign design) {
        LikelihoodRatio ratio = design.ratio();
        vertex = ratio.vertex();
        curvature = ratio.curvature();
        slope = ratio.slope();
        offset = ratio.log(0);
    }

    /** Starts the statistic afresh. The run stays readable until the next sample. */
    void restart(TestDesign design, long seed) {
        carry = design.start().carry(seed);
        excursion = 0;
    }

    /** Takes a sample's score, and tells whether the statistic has reached the threshold. */
    boolean step(TestDesign design, long timeMicros, double score) {
        double z = Math.max(vertex, score);
        double logRatio = z * (curvature * z + slope) + offset;
        double towards = score * design.ratio().direction();
        double run = runScores + score;
        if (excursion == 0 || (towards > STRIKING && score * score * (runSamples + 1) > run * run)) {
            onsetMicros = timeMicros;
            runSamples = 0;
            runScores = 0;
        }
        runSamples++;
        runScores += score;
        excursion = Math.max(0, excursion + logRatio);
        logStatistic = carry + logRatio;
        carry = design.procedure().carry(logStatistic);
        return logStatistic >= design.logThreshold();
    }

    /** The log of the statistic after the latest sample, before any restart. */
    double logStatistic() {
        return logStatistic;
    }

    long onsetMicros() {
        return onsetMicros;
    }

    long runSamples() {
        return runSamples;
    }

    double runScore() {
        return runScores / runSamples;
    }

    void transfer(Fields fields) {
        carry = fields.of(carry);
        excursion = fields.of(excursion);
        onsetMicros = fields.of(onsetMicros);
        runSamples = fields.of(runSamples);
        runScores = fields.of(runScores);
    }
}
