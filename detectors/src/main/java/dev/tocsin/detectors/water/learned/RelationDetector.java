package dev.tocsin.detectors.water.learned;

import dev.tocsin.detectors.Detector;
import dev.tocsin.detectors.Evidence;
import dev.tocsin.detectors.Finding;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.Severity;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.Verdict;
import dev.tocsin.detectors.state.Fields;
import dev.tocsin.detectors.state.PagedDoubles;
import dev.tocsin.detectors.state.PagedFloats;
import dev.tocsin.detectors.state.Pages;
import dev.tocsin.detectors.water.Gauge;
import dev.tocsin.detectors.water.PeriodResampler;
import dev.tocsin.detectors.water.Relation;
import dev.tocsin.detectors.water.Relation.Tail;
import dev.tocsin.detectors.water.SensorReader;
import java.util.List;
import java.util.stream.Collectors;

/**
 * Runs the {@link MovingWindowTest} tests on the residuals of learned parity relations. Each statistic is scored against its
 * own tail on clean history, and the highest score is compared with one threshold.
 *
 * <p>State: the cadence and three counters. In pages: the last readings and their doubts, the {@link RoundingTracker}, and a
 * ring of weights with the relations side by side, so that a sample changes one row.
 */
final class RelationDetector implements Detector {
    private final RelationModel model;
    private final int width;
    private final SensorReader channels;
    private final PeriodResampler cadence;
    private final PagedDoubles estimates;
    private final PagedDoubles doubts;
    private final RoundingTracker rounding;
    private final PagedFloats ring;
    private int head;
    /** How many of the newest rows count. A gap or the end of an incident drops the older ones. */
    private int usable;
    /** Counts down from an alarm to the end of its incident. */
    private int untilQuiet;

    private final RelationResiduals residuals;
    private final double[] readings;
    private final double[] scores;
    private int top;
    private int topWindow;

    RelationDetector(RelationModel model, Pages pages) {
        List<Gauge> gauges = model.plant.gauges();
        this.model = model;
        this.width = model.predictors.size();
        this.channels = new SensorReader(model.sensors);
        this.cadence = new PeriodResampler(model.plant.period());
        this.estimates = pages.doubles(gauges.size());
        this.doubts = pages.doubles(gauges.size());
        this.rounding = new RoundingTracker(gauges, pages);
        this.ring = pages.floats(MovingWindowTest.LONGEST * width);
        this.residuals = new RelationResiduals(gauges, model.plant.zone(), model.predictors);
        this.readings = new double[gauges.size()];
        this.scores = new double[width];
    }

    @Override
    public Verdict observe(Sample sample) {
        if (channels.read(sample, readings) == 0) {
            return Verdict.LEARNING;
        }
        PeriodResampler.Step step = cadence.advance(sample.timeMicros());
        if (step == PeriodResampler.Step.EARLY) {
            return Verdict.LEARNING;
        }
        boolean follows = step == PeriodResampler.Step.NEXT;
        updateResiduals(sample.timeMicros(), follows);
        head = (head + 1) % MovingWindowTest.LONGEST;
        usable = follows ? Math.min(usable + 1, MovingWindowTest.LONGEST) : 1;
        double best = Double.NEGATIVE_INFINITY;
        for (int relation = 0; relation < width; relation++) {
            best = score(relation, best);
        }
        if (best == Double.NEGATIVE_INFINITY) {
            return Verdict.LEARNING;
        }
        if (best >= model.threshold) {
            untilQuiet = MovingWindowTest.QUIET;
            return Verdict.ALARM;
        }
        if (untilQuiet > 0 && --untilQuiet == 0) {
            usable = Math.min(usable, MovingWindowTest.QUIET);
        }
        return Verdict.NORMAL;
    }

    private void updateResiduals(long timeMicros, boolean follows) {
        for (int i = 0; i < readings.length; i++) {
            residuals.estimates[i] = estimates.get(i);
            residuals.doubts[i] = doubts.get(i);
        }
        rounding.update(readings, residuals.estimates);
        residuals.update(timeMicros, readings, follows, rounding.halfSteps);
        for (int i = 0; i < readings.length; i++) {
            estimates.set(i, residuals.estimates[i]);
            doubts.set(i, residuals.doubts[i]);
        }
    }

    /** Stores a relation's newest weight and scores its windows. Returns the best score so far. */
    private double score(int relation, double bestBefore) {
        float newest = MovingWindowTest.weight(residuals.z[relation]);
        ring.set(head * width + relation, newest);
        scores[relation] = Double.NEGATIVE_INFINITY;
        RelationPredictor predictor = model.predictors.get(relation);
        if (Double.isNaN(readings[predictor.channel])) {
            return bestBefore;
        }
        double best = bestBefore;
        double sum = 0;
        for (int window = 0, age = 0; window < Relation.WINDOWS; window++) {
            for (; age < Math.min(usable, MovingWindowTest.length(window)); age++) {
                sum += weight(relation, age);
            }
            double score =
                    predictor.relation.tails().get(window).score(MovingWindowTest.statistic(sum, window, newest));
            scores[relation] = Math.max(scores[relation], score);
            if (score > best) {
                best = score;
                top = relation;
                topWindow = window;
            }
        }
        return best;
    }

    private float weight(int relation, int age) {
        return ring.get((head >= age ? head - age : head - age + MovingWindowTest.LONGEST) * width + relation);
    }

    /** The relations that speak for the implicated channels, one each, strongest first. */
    private List<Integer> witnesses() {
        return scores[top] < model.threshold
                ? List.of(top)
                : FaultIsolation.witnesses(residuals, scores, model.threshold);
    }

    @Override
    public Evidence evidence() {
        int relation = witnesses().get(0);
        double expected = residuals.expected[relation];
        double margin = margin(relation);
        return new Evidence(
                scores[top], model.threshold, reading(relation), expected, expected - margin, expected + margin);
    }

    @Override
    public void expectations(double[] expected, double[] margin) {
        for (int relation = 0; relation < width; relation++) {
            int position = channels.position(model.predictors.get(relation).channel);
            if (!Double.isNaN(reading(relation))
                    && (Double.isNaN(margin[position]) || margin(relation) < margin[position])) {
                expected[position] = residuals.expected[relation];
                margin[position] = margin(relation);
            }
        }
    }

    private double margin(int relation) {
        return Math.min(3 * residuals.deviations[relation], Float.MAX_VALUE);
    }

    private double reading(int relation) {
        return readings[model.predictors.get(relation).channel];
    }

    @Override
    public Severity severity() {
        return Severity.ofSigmas(residuals.z[top]);
    }

    @Override
    public Finding finding() {
        List<Integer> witnesses = witnesses();
        int first = witnesses.get(0);
        Relation broken = model.predictors.get(first).relation;
        Gauge gauge = model.plant.gauges().get(broken.channel());
        String others = witnesses.stream()
                .skip(1)
                .limit(2)
                .map(relation -> Text.quote(name(relation)) + " (" + Text.number(reading(relation)) + ", expected "
                        + expected(relation) + ")")
                .collect(Collectors.joining(" and "));
        String cause;
        String contrast;
        if (!broken.terms().isEmpty()) {
            cause = "inconsistent";
            contrast = " where the plant's other readings imply " + expected(first);
        } else if (gauge.isConstant() || gauge.discrete()) {
            cause = "new-state";
            contrast = ", but in the history it was " + (gauge.isConstant() ? "always " : "mostly ")
                    + Text.number(residuals.expected[first]);
        } else {
            cause = "out-of-range";
            contrast = ", far from its usual " + expected(first) + " (the history ran from " + Text.number(gauge.low())
                    + " to " + Text.number(gauge.high()) + ")";
        }
        return new Finding(
                cause,
                cadence.periodsAgo(onsetAge()),
                witnesses.stream().map(this::name).toList(),
                Text.quote(gauge.name()) + " reads " + Text.number(reading(first)) + contrast
                        + (others.isEmpty() ? "" : "; also check " + others) + ".");
    }

    private String name(int relation) {
        return model.names.get(model.predictors.get(relation).channel);
    }

    /** An expectation without the digits that its uncertainty makes meaningless. */
    private String expected(int relation) {
        double unit = Math.pow(10, Math.floor(Math.log10(margin(relation))) - 1);
        return Text.number(Math.rint(residuals.expected[relation] / unit) * unit + 0.0);
    }

    /** The age of the oldest sample in the alarming window that was itself beyond the window's limit. */
    private int onsetAge() {
        Tail tail = model.predictors.get(top).relation.tails().get(topWindow);
        int age = Math.min(usable, MovingWindowTest.length(topWindow)) - 1;
        while (age > 0 && tail.score(weight(top, age)) < model.threshold) {
            age--;
        }
        return age;
    }

    @Override
    public void transfer(Fields fields) {
        cadence.transfer(fields);
        head = fields.of(head);
        usable = fields.of(usable);
        untilQuiet = fields.of(untilQuiet);
    }
}
