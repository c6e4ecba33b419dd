package dev.tocsin.detectors.grid.detector;

import dev.tocsin.detectors.Budget;
import dev.tocsin.detectors.Detector;
import dev.tocsin.detectors.Evidence;
import dev.tocsin.detectors.Finding;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.Severity;
import dev.tocsin.detectors.Verdict;
import dev.tocsin.detectors.baseline.Cadence;
import dev.tocsin.detectors.grid.residual.ResidualSource;
import dev.tocsin.detectors.grid.residual.ResidualSpace;
import dev.tocsin.detectors.grid.residual.Residuals;
import dev.tocsin.detectors.state.Fields;
import dev.tocsin.detectors.state.Pages;

/**
 * What all grid detectors share: from sample to residuals, through a {@link SequentialTest}, to a verdict. Tests start
 * again after an alarm, so a series stays unsettled for as long as the same attack could take to raise the next one.
 */
final class GridDetector implements Detector {
    /** Periods are rounded to within 2%, so that jitter does not ask for a new threshold at every sample. */
    private static final double STEPS_PER_E = 25;

    /** How many times the usual wait for an alarm the series stays unsettled. */
    private static final double PATIENCE = 3;

    /** A first alarm may have come by luck, so the wait for a second is taken as this many samples longer. */
    private static final double FIRST_DOUBT = 8;

    private static final double LONGEST_WAIT = 1000;
    private static final double BAND_SIGMAS = 3;

    private final Budget budget;
    private final ResidualSource.Reader reader;
    private final ResidualAverages recent;
    private final SequentialTest test;
    private final Cadence cadence = new Cadence();
    private final TestStep step = new TestStep();

    /** The usual number of samples between the alarms of the present attack; 0 if there is none. */
    private double wait;

    private int sinceAlarm;
    private Sample sample = new Sample();
    private Residuals residuals = Residuals.empty(0);
    private double observed;
    private double expected;
    private double margin;

    GridDetector(GridModel model, Pages pages) {
        budget = model.budget();
        reader = model.source().newReader(pages);
        recent = new ResidualAverages(pages, model.source().capacity());
        test = model.test().create(pages, recent);
    }

    @Override
    public Verdict observe(Sample next) {
        cadence.observe(next.timeMicros());
        Residuals read = reader.read(next);
        if (read == null || read.degrees == 0) {
            return Verdict.LEARNING;
        }
        sample = next;
        residuals = read;
        step.clear();
        step.falseAlarmEvery = GridModel.samplesIn(
                budget, StrictMath.exp(Math.rint(StrictMath.log(cadence.seconds()) * STEPS_PER_E) / STEPS_PER_E));
        step.holding = wait > 0;
        step.generation = reader.generation();
        if (!test.judge(reader.space(), read, step)) {
            return Verdict.LEARNING;
        }
        describe(step.suspect == TestStep.NONE ? furthestOut() : step.suspect);
        step.restarting = step.isAlarm();
        sinceAlarm = wait > 0 ? sinceAlarm + 1 : 0;
        if (step.isAlarm()) {
            double usual = wait > 0 ? wait + (sinceAlarm - wait) / 4 : step.run + FIRST_DOUBT;
            wait = Math.min(LONGEST_WAIT, Math.max(step.run, usual));
            sinceAlarm = 0;
            return Verdict.ALARM;
        }
        wait = sinceAlarm < PATIENCE * wait ? wait : 0;
        return wait > 0 ? Verdict.UNSETTLED : Verdict.NORMAL;
    }

    private int furthestOut() {
        int furthest = TestStep.NONE;
        double largest = -1;
        for (int meter : reader.space().meters()) {
            if (residuals.weights[meter] > 0 && Math.abs(residuals.normalised[meter]) > largest) {
                largest = Math.abs(residuals.normalised[meter]);
                furthest = meter;
            }
        }
        return furthest;
    }

    /** Notes what a meter reads, and what the other meters imply that it should. */
    private void describe(int meter) {
        if (meter == TestStep.NONE) {
            observed = 0;
            expected = 0;
            margin = 0;
            return;
        }
        observed = sample.value(
                sample.channels().indexOf(reader.space().names().names().get(meter)));
        expected = observed - residuals.normalised[meter] * deviationMw(meter);
        margin = BAND_SIGMAS * deviationMw(meter);
    }

    /** The standard deviation of the distance between a tested meter's value and what is expected of it. */
    private double deviationMw(int meter) {
        ResidualSpace space = reader.space();
        // With a history the channel is itself a residual, so it is held against its own deviation.
        double share = space.history() == null
                ? Math.sqrt(space.redundancy(meter) / residuals.weights[meter])
                : space.redundancy(meter);
        return space.mwPerSigma(meter) * residuals.scales[meter] * share;
    }

    @Override
    public void expectations(double[] expectedMw, double[] marginMw) {
        for (int meter : reader.space().meters()) {
            if (residuals.weights[meter] > 0) {
                int position =
                        sample.channels().indexOf(reader.space().names().names().get(meter));
                expectedMw[position] = sample.value(position) - residuals.normalised[meter] * deviationMw(meter);
                marginMw[position] = BAND_SIGMAS * deviationMw(meter);
            }
        }
    }

    @Override
    public Evidence evidence() {
        return new Evidence(step.statistic, step.threshold, observed, expected, expected - margin, expected + margin);
    }

    @Override
    public Severity severity() {
        // The runs that raise alarms are the lucky ones, so their size is lowered by two standard errors.
        return Severity.ofSigmas(Math.max(0, step.sigmas - 2 / Math.sqrt(step.run)));
    }

    @Override
    public Finding finding() {
        return new AlarmDiagnosis(reader.space(), residuals, recent, step).finding(cadence.startOf(step.run));
    }

    @Override
    public void acceptAsNormal() {
        reader.relearn();
        test.relearn();
        step.restarting = true;
        wait = 0;
    }

    @Override
    public void transfer(Fields fields) {
        cadence.transfer(fields);
        reader.transfer(fields);
        recent.transfer(fields);
        test.transfer(fields);
        step.restarting = fields.of(step.restarting);
        wait = fields.of(wait);
        sinceAlarm = fields.of(sinceAlarm);
    }
}
