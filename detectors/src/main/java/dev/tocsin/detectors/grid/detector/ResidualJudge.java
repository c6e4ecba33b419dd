package dev.tocsin.detectors.grid.detector;

import dev.tocsin.detectors.Budget;
import dev.tocsin.detectors.Evidence;
import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.Severity;
import dev.tocsin.detectors.Verdict;
import dev.tocsin.detectors.baseline.Cadence;
import dev.tocsin.detectors.grid.residual.ResidualSpace;
import dev.tocsin.detectors.grid.residual.Residuals;
import dev.tocsin.detectors.state.Fields;
import dev.tocsin.detectors.state.Pages;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What all grid detectors share: from residuals, through a {@link SequentialTest}, to a verdict. Tests start again after
 * an alarm, so a series stays unsettled for as long as the same attack could take to raise the next one.
 */
@Internal
public final class ResidualJudge<T extends SequentialTest> {
    /** Periods are rounded to within 2%, so that jitter does not ask for a new threshold at every sample. */
    private static final double STEPS_PER_E = 25;

    /** How many times the usual wait for an alarm the series stays unsettled. */
    private static final double PATIENCE = 3;

    /** A first alarm may have come by luck, so the wait for a second is taken as this many samples longer. */
    private static final double FIRST_DOUBT = 8;

    private static final double LONGEST_WAIT = 1000;

    /** The half-width of the range of normal readings. */
    public static final double BAND_SIGMAS = 3;

    private final Budget budget;
    private final ResidualAverages recent;
    private final T test;
    private final Cadence cadence = new Cadence();
    private final TestStep step = new TestStep();

    /** The usual number of samples between the alarms of the present attack; 0 if there is none. */
    private double wait;

    private int sinceAlarm;
    private Sample sample = new Sample();
    private @Nullable ResidualSpace space;
    private Residuals residuals = Residuals.empty(0);
    private double observed;
    private double expected;
    private double margin;

    public ResidualJudge(Budget budget, int capacity, BiFunction<Pages, ResidualAverages, T> tests, Pages pages) {
        this.budget = budget;
        recent = new ResidualAverages(pages, capacity);
        test = tests.apply(pages, recent);
    }

    public T test() {
        return test;
    }

    public Cadence cadence() {
        return cadence;
    }

    /** The budget, in samples. */
    public double falseAlarmEvery() {
        return GridModel.samplesIn(
                budget, StrictMath.exp(Math.rint(StrictMath.log(cadence.seconds()) * STEPS_PER_E) / STEPS_PER_E));
    }

    /** Whether an alarm is recent enough for its cause to be there still. */
    public boolean isUnsettled() {
        return wait > 0;
    }

    /**
     * Judges a sample whose time the cadence has seen.
     *
     * @param wary whether the test should learn nothing, even if it is settled
     */
    public Verdict judge(Sample next, ResidualSpace measuredIn, Residuals read, int generation, boolean wary) {
        sample = next;
        space = measuredIn;
        residuals = read;
        step.clear();
        step.falseAlarmEvery = falseAlarmEvery();
        step.holding = wait > 0 || wary;
        step.generation = generation;
        if (!test.judge(measuredIn, read, step)) {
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

    private ResidualSpace space() {
        return Objects.requireNonNull(space);
    }

    private int furthestOut() {
        int furthest = TestStep.NONE;
        double largest = -1;
        for (int meter : space().meters()) {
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
        observed =
                sample.value(sample.channels().indexOf(space().names().names().get(meter)));
        expected = observed - residuals.normalised[meter] * deviationMw(meter);
        margin = marginMw(meter);
    }

    private double marginMw(int meter) {
        return (BAND_SIGMAS + residuals.slack[meter]) * deviationMw(meter);
    }

    /** The standard deviation of the distance between a tested meter's value and what is expected of it. */
    private double deviationMw(int meter) {
        ResidualSpace space = space();
        // With a history the channel is itself a residual, so it is held against its own deviation.
        double share = space.history() == null
                ? Math.sqrt(space.redundancy(meter) / residuals.weights[meter])
                : space.redundancy(meter);
        return space.mwPerSigma(meter) * residuals.scales[meter] * share;
    }

    /** See {@link dev.tocsin.detectors.Detector#expectations}. */
    public void expectations(double[] expectedMw, double[] marginMw) {
        for (int meter : space().meters()) {
            if (residuals.weights[meter] > 0) {
                int position = sample.channels().indexOf(space().names().names().get(meter));
                expectedMw[position] = sample.value(position) - residuals.normalised[meter] * deviationMw(meter);
                marginMw[position] = marginMw(meter);
            }
        }
    }

    public Evidence evidence() {
        return new Evidence(step.statistic, step.threshold, observed, expected, expected - margin, expected + margin);
    }

    public Severity severity() {
        // The runs that raise alarms are the lucky ones, so their size is lowered by two standard errors.
        return Severity.ofSigmas(Math.max(0, step.sigmas - 2 / Math.sqrt(step.run)));
    }

    /** How many samples back the latest alarm dates its change. */
    public int run() {
        return step.run;
    }

    /** The accounts of the latest verdict, which was an alarm. */
    public AlarmDiagnosis diagnose() {
        return new AlarmDiagnosis(new AlarmResiduals(space(), residuals, recent, step, cadence));
    }

    /** Starts the statistics again, and takes the latest alarms as dealt with. */
    public void settle() {
        step.restarting = true;
        wait = 0;
    }

    /** The fields of the reader have their place among these. */
    public void transfer(Fields fields, Consumer<Fields> reader) {
        cadence.transfer(fields);
        reader.accept(fields);
        recent.transfer(fields);
        test.transfer(fields);
        step.restarting = fields.of(step.restarting);
        wait = fields.of(wait);
        sinceAlarm = fields.of(sinceAlarm);
    }
}
