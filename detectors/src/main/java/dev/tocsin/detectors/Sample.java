package dev.tocsin.detectors;

/**
 * One measurement of one series. A reader refills the same instance for every measurement, so whoever keeps one past
 * the call must {@link #copy} it. A channel with no reading is NaN.
 */
public final class Sample {
    private final double[] single = new double[1];
    private long timeMicros;
    private Channels channels = Channels.NONE;
    private double[] values = single;
    private double quantum;

    /** Refills this with a scalar measurement. */
    public Sample set(long timeMicros, double value) {
        single[0] = value;
        this.timeMicros = timeMicros;
        this.channels = Channels.NONE;
        this.values = single;
        this.quantum = 0;
        return this;
    }

    /** Refills this with one value per channel. The array is borrowed, not copied. */
    public Sample set(long timeMicros, Channels channels, double[] values) {
        if (values.length != channels.size()) {
            throw new IllegalArgumentException(values.length + " values for " + channels.size() + " channels");
        }
        this.timeMicros = timeMicros;
        this.channels = channels;
        this.values = values;
        this.quantum = 0;
        return this;
    }

    /** Says that the rate just set is a count of sampled packets, each of which stands for this many packets a second. */
    @Internal
    public Sample inStepsOf(double quantum) {
        this.quantum = quantum;
        return this;
    }

    /** The rate that one sampled packet stands for, or 0 if the value is not known to be such a count. */
    @Internal
    public double quantum() {
        return quantum;
    }

    /** Changes the time and nothing else. */
    @Internal
    public Sample at(long timeMicros) {
        this.timeMicros = timeMicros;
        return this;
    }

    public long timeMicros() {
        return timeMicros;
    }

    public Channels channels() {
        return channels;
    }

    /** The value of a scalar measurement. */
    public double value() {
        return values[0];
    }

    /** The value of the channel at this position in {@link #channels}. */
    public double value(int position) {
        return values[position];
    }

    /** The number of values: 1 for a scalar measurement. */
    public int size() {
        return values.length;
    }

    /** A copy of the values. */
    public double[] toArray() {
        return values.clone();
    }

    public Sample copy() {
        return values == single
                ? new Sample().set(timeMicros, single[0]).inStepsOf(quantum)
                : new Sample().set(timeMicros, channels, values.clone());
    }
}
