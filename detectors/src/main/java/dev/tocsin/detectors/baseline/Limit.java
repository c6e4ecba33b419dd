package dev.tocsin.detectors.baseline;

import dev.tocsin.detectors.state.Fields;
import dev.tocsin.detectors.state.PagedLongs;

/** The threshold of one statistic: the larger of what theory needs and what the statistic's own {@link Peaks} demand. */
public final class Limit {
    /** The longs that one limit takes in its array. */
    public static final int PEAKS = Peaks.KEPT;

    private final Peaks peaks;
    private final int index;
    private final int spacing;

    private float value = Float.MAX_VALUE;
    private float pending;
    private int pendingStamp;
    private int sincePending;

    /** The limit at {@code index} in the array. An excursion ends {@code spacing} samples after its peak. */
    public Limit(PagedLongs peaks, int index, int spacing) {
        this.peaks = new Peaks(peaks);
        this.index = index;
        this.spacing = spacing;
    }

    /** The threshold as of the latest {@link #review}; out of reach before the first. */
    public double value() {
        return value;
    }

    /** See {@link Peaks#stamp}. */
    public static int stamp(long sample, int tag) {
        return Peaks.stamp(sample, tag);
    }

    /** Takes the statistic's next value. A whole incident is one excursion, which the caller ends or drops. */
    public void observe(double statistic, int stamp, boolean inIncident) {
        if (statistic > pending) {
            pending = (float) statistic;
            pendingStamp = stamp;
            sincePending = 0;
        } else if (sincePending < spacing) {
            sincePending++;
        } else if (!inIncident) {
            endExcursion();
        }
    }

    /** Adds the present excursion's peak to the history. */
    public void endExcursion() {
        peaks.add(index, pending, pendingStamp);
        dropExcursion();
    }

    /** Leaves the present excursion out of the history. */
    public void dropExcursion() {
        pending = 0;
        sincePending = 0;
    }

    /** Sets the threshold from the last {@code span} samples, for one alarm in {@code budget} samples. */
    public void review(double theory, int stamp, double span, double budget) {
        value = (float) peaks.threshold(index, theory, stamp, span, budget);
    }

    public void transfer(Fields fields) {
        value = fields.of(value);
        pending = fields.of(pending);
        pendingStamp = fields.of(pendingStamp);
        sincePending = fields.of(sincePending);
    }
}
