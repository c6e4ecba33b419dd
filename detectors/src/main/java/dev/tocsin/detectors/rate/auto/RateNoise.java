package dev.tocsin.detectors.rate.auto;

import dev.tocsin.detectors.baseline.Spread;
import dev.tocsin.detectors.state.Fields;

/** How a series scatters when nothing is wrong, on the scale of its root, and how often it idles or repeats a value. */
final class RateNoise {
    /** One sample moves an estimate as if it were at most this many standard deviations out. */
    static final double CLIP = 4;

    /** A share of the level that is well above the rounding of the floats that are stored. */
    private static final double PRECISION = 1e-5;

    private static final double LEAST = 1e-9;
    private static final int SHORTEST_MEMORY = 2048;
    /** A series is seldom idle if under this share of its samples are zeros, at the times when it has traffic. */
    private static final double SELDOM = 0.1;

    /** About as many samples as Shiryaev-Roberts needs for an alarm: the scale on which dependence matters to it. */
    private static final int MEAN_OF = 24;

    private final Spread ofSteps = new Spread();
    private final Spread aboutUsual = new Spread();
    private final Spread ofMeans = new Spread();
    private float mean;
    private float dependence = 1;
    private float lastDependence = Float.MAX_VALUE;
    private float repeats;
    private float zeros;
    private float floor = (float) LEAST;

    /** How many samples an estimate should remember: a week's, so that it spans the cycles. */
    static double memory(double samplesPerDay) {
        return Math.max(SHORTEST_MEMORY, 7 * samplesPerDay);
    }

    /** The standard deviation of one sample about its neighbours. It is above zero. */
    double ofSteps() {
        return Math.max(floor, ofSteps.value());
    }

    /** The standard deviation about the usual level for the time, which takes in the level's wander. */
    double aboutUsual() {
        return Math.max(floor, aboutUsual.value());
    }

    /** The standard deviation of that wander alone. */
    double wander() {
        return aboutUsual() * Math.sqrt((dependence - 1) / (2 * MEAN_OF - 1));
    }

    /** How many times as much a long mean varies as independent samples would make it. */
    double dependence() {
        return dependence;
    }

    /**
     * Brings the dependence up to date, a standard error low. A shift that is being found looks like dependence too, so it
     * rises only when two calls in a row agree.
     */
    void tick() {
        double ratio = Math.pow(ofMeans.value() / aboutUsual(), 2) * (2 * MEAN_OF - 1);
        float seen = (float) Math.max(1, ratio / (1 + Math.sqrt(2 * MEAN_OF / Math.max(1, values()))));
        dependence = Math.min(seen, lastDependence);
        lastDependence = seen;
    }

    /** The mean rate of a series whose root lies around this one: the square of the mean plus the variance. */
    double rateAt(double root) {
        double level = Math.max(0, root);
        return level * level + Math.pow(Math.min(ofSteps.value(), level), 2);
    }

    /** How many samples the estimates rest on. */
    double values() {
        return ofSteps.values();
    }

    /** The chance that a sample is zero, or else equals the last. It is never 0 or 1, by Laplace's rule of succession. */
    double chanceOf(RateStatistic run) {
        return ((run == RateStatistic.ZEROS ? zeros : repeats) * values() + 1) / (values() + 2);
    }

    boolean isSeldomIdle() {
        return zeros < SELDOM;
    }

    /** Starts from estimates that rest on so many samples. */
    void start(double ofSteps, double aboutUsual, double repeats, double zeros, double samples) {
        this.ofSteps.start(ofSteps, samples);
        this.aboutUsual.start(aboutUsual, samples);
        ofMeans.start(aboutUsual / Math.sqrt(2 * MEAN_OF), samples);
        this.repeats = (float) repeats;
        this.zeros = (float) zeros;
    }

    /** Carries the estimates over to a new normal, where the noise is so many times as large. */
    void scale(double factor, double samples) {
        start(factor * ofSteps(), factor * aboutUsual(), repeats, zeros, samples);
    }

    /** Takes a normal sample's distance from the last one. */
    void learnStep(double step, double memory) {
        ofSteps.learn(step / Math.sqrt(2), floor, memory);
    }

    /** Takes its distance from the usual level. */
    void learnResidual(double residual, double memory) {
        double reach = CLIP * aboutUsual();
        mean += (float) ((Math.max(-reach, Math.min(reach, residual)) - mean) / MEAN_OF);
        ofMeans.learn(mean, ofSteps(), memory);
        aboutUsual.learn(residual, ofSteps(), memory);
    }

    void count(boolean repeated, boolean zero) {
        repeats += (float) (((repeated ? 1 : 0) - repeats) / (values() + 2));
        zeros += (float) (((zero ? 1 : 0) - zeros) / (values() + 2));
    }

    /** Whether the noise that is believed is well under that of a count in these steps, as after a change of sampling. */
    boolean isFinerThan(double quantum) {
        return quantum > 4 * floor * floor;
    }

    /** Sets the least noise that is believed, at this level and period, where one sampled packet stands for {@code quantum}. */
    void review(double level, double periodSeconds, double quantum) {
        // A series that repeats itself is counting whole packets, and half of one in a sample is no news.
        double halfPacket = (Math.sqrt(level * level + 1 / periodSeconds) - level) / 2;
        // The root of a Poisson count has a variance of 1/4, but a fall to zero is as likely as if it were 1/2.
        floor = (float) Math.max(LEAST + PRECISION * level + repeats * halfPacket, Math.sqrt(quantum / 2));
    }

    void transfer(Fields fields) {
        ofSteps.transfer(fields);
        aboutUsual.transfer(fields);
        ofMeans.transfer(fields);
        mean = fields.of(mean);
        dependence = fields.of(dependence);
        lastDependence = fields.of(lastDependence);
        repeats = fields.of(repeats);
        zeros = fields.of(zeros);
        floor = fields.of(floor);
    }
}
