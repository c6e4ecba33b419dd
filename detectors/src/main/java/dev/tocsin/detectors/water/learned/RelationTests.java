package dev.tocsin.detectors.water.learned;

import dev.tocsin.detectors.state.Fields;
import dev.tocsin.detectors.state.PagedDoubles;
import dev.tocsin.detectors.state.PagedFloats;
import dev.tocsin.detectors.water.Gauge;
import dev.tocsin.detectors.water.Relation;
import dev.tocsin.detectors.water.Relation.Tail;

/**
 * The {@link MovingWindowTest}s of all relations on one feed of readings. Its pages hold the last readings with their
 * doubts, and a ring of weights with the relations side by side, so that a sample changes one row.
 */
final class RelationTests {
    final RelationResiduals residuals;
    /** The feed's latest readings, which the caller fills in. */
    final double[] readings;
    /** Each relation's highest score; negative infinity if its channel has no reading. */
    final double[] scores;

    private final RelationModel model;
    private final int width;
    private final PagedDoubles estimates;
    private final PagedDoubles doubts;
    private final PagedFloats ring;
    private final int[] topWindows;
    private int head;
    /** How many of the newest rows count. A gap drops the older ones. */
    private int usable;

    RelationTests(RelationModel model, PagedDoubles estimates, PagedDoubles doubts, PagedFloats ring) {
        this.model = model;
        this.width = model.predictors.size();
        this.estimates = estimates;
        this.doubts = doubts;
        this.ring = ring;
        this.residuals = new RelationResiduals(model.plant.gauges(), model.plant.zone(), model.predictors);
        this.readings = new double[model.names.size()];
        this.scores = new double[width];
        this.topWindows = new int[width];
    }

    /** Moves on to a new sample. */
    void advance(boolean follows) {
        head = (head + 1) % MovingWindowTest.LONGEST;
        usable = follows ? Math.min(usable + 1, MovingWindowTest.LONGEST) : 1;
    }

    /** Brings the previous sample into the residuals. */
    void load() {
        for (int i = 0; i < readings.length; i++) {
            residuals.estimates[i] = estimates.get(i);
            residuals.doubts[i] = doubts.get(i);
        }
    }

    /** Tests the readings. It can be repeated, with other readings, until {@link #save}. */
    void test(long timeMicros, boolean follows, double[] halfSteps, RelationLevels levels) {
        load();
        for (int relation = 0; relation < width; relation++) {
            residuals.offsets[relation] = levels.offset(relation);
            residuals.slack[relation] = levels.slack(relation);
            residuals.widening[relation] = levels.widening(relation);
        }
        residuals.update(timeMicros, readings, follows, halfSteps);
        for (int relation = 0; relation < width; relation++) {
            score(relation);
        }
    }

    /** Keeps this sample as the next one's previous. */
    void save() {
        for (int i = 0; i < readings.length; i++) {
            setPrevious(i, residuals.estimates[i], residuals.doubts[i]);
        }
    }

    /** Drops what a channel has put into the windows, and its previous reading, as its error may be older than its alarm. */
    void distrust(int channel) {
        Gauge gauge = model.plant.gauges().get(channel);
        doubts.set(channel, gauge.high() - gauge.low());
        forgetAround(channel);
    }

    /** Empties the windows of every relation that involves a channel. */
    void forgetAround(int channel) {
        for (int relation = 0; relation < width; relation++) {
            if (model.predictors.get(relation).involves(channel)) {
                forget(relation);
            }
        }
    }

    /** Shows another feed's outcome for a relation, until the next test. */
    void show(RelationTests other, int relation) {
        scores[relation] = other.scores[relation];
        topWindows[relation] = other.topWindows[relation];
        residuals.z[relation] = other.residuals.z[relation];
        residuals.expected[relation] = other.residuals.expected[relation];
        residuals.deviations[relation] = other.residuals.deviations[relation];
    }

    private void setPrevious(int channel, double estimate, double doubt) {
        estimates.set(channel, estimate);
        doubts.set(channel, doubt);
    }

    /** Starts where another feed stands, in the middle of its sample. */
    void copy(RelationTests other) {
        head = other.head;
        usable = other.usable;
        for (int i = 0; i < readings.length; i++) {
            setPrevious(i, other.estimates.get(i), other.doubts.get(i));
        }
        for (int i = 0; i < ring.length(); i++) {
            ring.set(i, other.ring.get(i));
        }
    }

    /** Stores a relation's newest weight and scores its windows. */
    private void score(int relation) {
        float newest = MovingWindowTest.weight(residuals.z[relation]);
        ring.set(head * width + relation, newest);
        scores[relation] = Double.NEGATIVE_INFINITY;
        if (Double.isNaN(reading(relation))) {
            return;
        }
        double sum = 0;
        for (int window = 0, age = 0; window < Relation.WINDOWS; window++) {
            for (; age < Math.min(usable, MovingWindowTest.length(window)); age++) {
                sum += weight(relation, age);
            }
            double score = tail(relation, window).score(MovingWindowTest.statistic(sum, window, newest));
            if (score > scores[relation]) {
                scores[relation] = score;
                topWindows[relation] = window;
            }
        }
    }

    /** The score of a relation's longest window. */
    double longScore(int relation) {
        double sum = 0;
        for (int age = 0; age < usable; age++) {
            sum += weight(relation, age);
        }
        int longest = Relation.WINDOWS - 1;
        return tail(relation, longest).score(MovingWindowTest.statistic(sum, longest, weight(relation, 0)));
    }

    boolean alarms(int relation) {
        return scores[relation] >= model.threshold;
    }

    /** The relation with the highest score. */
    int top() {
        int top = 0;
        for (int relation = 1; relation < width; relation++) {
            top = scores[relation] > scores[top] ? relation : top;
        }
        return top;
    }

    /** A channel's relation with the highest score, or -1 if it has none. */
    int witness(int channel) {
        int witness = -1;
        for (int relation = 0; relation < width; relation++) {
            if (model.predictors.get(relation).channel == channel
                    && (witness < 0 || scores[relation] > scores[witness])) {
                witness = relation;
            }
        }
        return witness;
    }

    double reading(int relation) {
        return readings[model.predictors.get(relation).channel];
    }

    /** Empties a relation's windows. */
    private void forget(int relation) {
        for (int row = 0; row < MovingWindowTest.LONGEST; row++) {
            ring.set(row * width + relation, 0);
        }
    }

    /** The size of a relation's residual in the sample before, in standard deviations. */
    double previousSigmas(int relation) {
        return MovingWindowTest.sigmas(weight(relation, 1));
    }

    /** The age of the oldest sample in the alarming window that was itself beyond the window's limit. */
    int onsetAge(int relation) {
        Tail tail = tail(relation, topWindows[relation]);
        int age = Math.min(usable, MovingWindowTest.length(topWindows[relation])) - 1;
        while (age > 0 && tail.score(weight(relation, age)) < model.threshold) {
            age--;
        }
        return age;
    }

    private Tail tail(int relation, int window) {
        return model.predictors.get(relation).relation.tails().get(window);
    }

    private float weight(int relation, int age) {
        return ring.get((head >= age ? head - age : head - age + MovingWindowTest.LONGEST) * width + relation);
    }

    void transfer(Fields fields) {
        head = fields.of(head);
        usable = fields.of(usable);
    }
}
