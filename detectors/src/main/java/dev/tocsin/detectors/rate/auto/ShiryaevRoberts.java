package dev.tocsin.detectors.rate.auto;

import dev.tocsin.detectors.state.Fields;

/**
 * The Shiryaev-Roberts statistic for a shift in one direction, R = (1 + R) exp(δz − δ²/2), after Polunchenko,
 * Tartakovsky and Mukhopadhyay. It also keeps the run of samples that has been raising it.
 */
final class ShiryaevRoberts {
    /** δ, in standard deviations. It finds a shift of 1 nearly as fast as δ = 1 does, and one of 0.5 as well. */
    private static final double SHIFT = 0.7;
    /** One sample counts as at most this many standard deviations, since this statistic is not there for spikes. */
    private static final double CLIP = 3;
    /** Above this, log(1 + eˣ) is x in single precision. */
    private static final double LARGE_LOG = 17;

    private float log;
    /** A CUSUM of the same ratios, whose last zero is the likeliest start of the change. */
    private float sum;

    private int run;
    private float meanExcess;

    /** Takes a sample's score in this direction, and its excess over the usual rate. */
    double update(double score, double excess) {
        double ratio = SHIFT * (Math.max(-CLIP, Math.min(CLIP, score)) - SHIFT / 2);
        log = (float) ((log > LARGE_LOG ? log : Math.log(1 + Math.exp(log))) + ratio);
        run = sum > 0 ? Math.min(run, Integer.MAX_VALUE - 1) + 1 : 1;
        sum = (float) Math.max(0, sum + ratio);
        meanExcess = (float) (run == 1 ? excess : meanExcess + (excess - meanExcess) / run);
        return log;
    }

    void restart() {
        log = 0;
        sum = 0;
    }

    /** The samples since the change seems to have begun. */
    int run() {
        return run;
    }

    /** By how many packets a second they exceeded the usual rate, on average. */
    double meanExcess() {
        return meanExcess;
    }

    void transfer(Fields fields) {
        log = fields.of(log);
        sum = fields.of(sum);
        run = fields.of(run);
        meanExcess = fields.of(meanExcess);
    }
}
