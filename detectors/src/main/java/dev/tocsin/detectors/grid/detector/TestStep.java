package dev.tocsin.detectors.grid.detector;

import dev.tocsin.detectors.Internal;

/** What a {@link SequentialTest} is given for one sample, and what it makes of it. A series reuses one. */
@Internal
public final class TestStep {
    /** No meter. */
    public static final int NONE = -1;

    /** The budget, in samples. */
    public double falseAlarmEvery;
    /** Whether the sample before was an alarm, so that statistics start again. */
    public boolean restarting;
    /** Whether an attack may be under way, so that nothing should be learned. */
    public boolean holding;
    /** See {@link ResidualSource.Reader#generation}. */
    public int generation;

    /** The statistic nearest to its threshold. */
    double statistic;

    double threshold;
    /** How many samples, this one included, that statistic dates the change back. */
    public int run;
    /** The size of the change, in standard deviations of one sample. */
    public double sigmas;

    /** The one meter that explains the change, if a test has found one. */
    public int suspect;
    /** The mean of the suspect's normalised residual over the run; 0 if it is its variance that rose. */
    public double suspectMean;

    void clear() {
        statistic = -1;
        threshold = 1;
        run = 1;
        sigmas = 0;
        suspect = NONE;
        suspectMean = 0;
    }

    /** Keeps this statistic if it is the nearest to its threshold so far. */
    public void offer(double statistic, double threshold, double run, double sigmas) {
        if (statistic / threshold > this.statistic / this.threshold) {
            this.statistic = statistic;
            this.threshold = threshold;
            this.run = (int) Math.max(1, run);
            this.sigmas = sigmas;
        }
    }

    public boolean isAlarm() {
        return statistic >= threshold;
    }
}
