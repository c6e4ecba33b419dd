package dev.tocsin.detectors.rate.auto;

import dev.tocsin.detectors.state.Fields;

/** The {@link RateStatistic statistics} of one series. A residual is a sample's root less the usual one. */
final class StatisticBank {
    /** The samples over which the offset follows the residuals: enough to pass over a burst. */
    static final int RECENT = 16;

    private final MedianOfFive roots = new MedianOfFive();
    private final MedianOfFive residuals = new MedianOfFive();
    private final ShiryaevRoberts rise = new ShiryaevRoberts();
    private final ShiryaevRoberts drop = new ShiryaevRoberts();
    /** Where the residuals have lately been, with bursts and changes left out. */
    private float offset;

    private final float[] values = new float[RateStatistic.COUNT];

    /** Takes a sample's root, and its {@link #step}, its residual and the residual in packets a second. */
    void update(double root, double step, double residual, double excess, RateNoise noise) {
        roots.add(root);
        residuals.add(residual);
        set(RateStatistic.STEP_UP, step);
        set(RateStatistic.LEVEL_UP, residuals.value());
        double score = residual / noise.aboutUsual();
        values[RateStatistic.SHIFT_UP.index()] = (float) rise.update(score, excess);
        values[RateStatistic.SHIFT_DOWN.index()] = (float) drop.update(-score, excess);
    }

    /** Takes the length of the run of one value that the sample ends. */
    void noteRun(boolean ofZeros, int length) {
        values[RateStatistic.ZEROS.index()] = ofZeros ? length : 0;
        values[RateStatistic.REPEATS.index()] = ofZeros ? 0 : length;
    }

    /** How far the next root lies beyond both its neighbours and a range that is expected. */
    double step(double root, double bottom, double top) {
        double median = roots.value();
        return root - Math.max(Math.min(median, bottom), Math.min(Math.max(median, top), root));
    }

    double medianRoot() {
        return roots.value();
    }

    double medianResidual() {
        return residuals.value();
    }

    double offset() {
        return offset;
    }

    /** Moves the offset towards a normal residual, as if that were at most {@code reach} away. */
    void follow(double residual, double reach) {
        offset += (float) (Math.max(-reach, Math.min(reach, residual - offset)) / RECENT);
    }

    /** Takes back what the offset has followed of a change that was found late. */
    void forgetOffset() {
        offset = 0;
    }

    /** Starts again as if all samples had had this residual, as after a change that is over. */
    void restart(double usual, double residual) {
        offset = (float) residual;
        roots.fill(usual + residual);
        residuals.fill(residual);
        rise.restart();
        drop.restart();
    }

    float value(RateStatistic statistic) {
        return values[statistic.index()];
    }

    ShiryaevRoberts shift(int direction) {
        return direction > 0 ? rise : drop;
    }

    private void set(RateStatistic up, double value) {
        values[up.index()] = (float) value;
        values[up.index() + 1] = (float) -value;
    }

    void transfer(Fields fields) {
        roots.transfer(fields);
        residuals.transfer(fields);
        rise.transfer(fields);
        drop.transfer(fields);
        offset = fields.of(offset);
    }
}
