package dev.tocsin.detectors.rate.procedure;

import dev.tocsin.detectors.Detector;
import dev.tocsin.detectors.Evidence;
import dev.tocsin.detectors.Finding;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.Severity;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.Verdict;
import dev.tocsin.detectors.rate.design.TestDesign;
import dev.tocsin.detectors.state.Fields;
import dev.tocsin.detectors.state.Pages;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One series under CUSUM, SR, SRP or SR-r: a warm-up if anything is to be learned, then one statistic for each
 * direction watched. A statistic restarts after each of its alarms, as in the multi-cyclic setting of Polunchenko,
 * Tartakovsky and Mukhopadhyay, and nothing else here affects when the alarms come.
 */
final class ProcedureDetector implements Detector {
    private static final double NORMAL_RANGE = 3;

    /** A rate below this share of the mean is an outage, however noisy the series. */
    private static final double OUTAGE = 0.01;

    /** The log of the smallest threshold that an alert shows. Beyond it, the statistic is scaled up along with it. */
    private static final double LEAST_LOG_SHOWN = -69;

    private final ProcedureModel model;
    private final long seed;
    private final BaselineWarmUp warmUp;
    private final OneSidedStatistic[] sides = {new OneSidedStatistic(), new OneSidedStatistic()};
    private final ProcedureRecovery recovery = new ProcedureRecovery();
    private GaussianBaseline learned = GaussianBaseline.UNKNOWN;
    private long restarts;

    private @Nullable SeriesTests watch;
    private double rate;

    /** The side nearest to its threshold at the latest sample. */
    private int leading;

    ProcedureDetector(ProcedureModel model, Pages pages, long seed) {
        this.model = model;
        this.seed = seed;
        this.warmUp = new BaselineWarmUp(pages);
        begin(GaussianBaseline.UNKNOWN);
    }

    @Override
    public Verdict observe(Sample sample) {
        SeriesTests tests = watch;
        if (tests == null) {
            warmUp.add(sample);
            beginIfLearned();
            return Verdict.LEARNING;
        }
        rate = sample.value();
        double score = tests.score(rate);
        boolean alarm = false;
        double lead = Double.NEGATIVE_INFINITY;
        for (int i = 0; i < tests.designs().size(); i++) {
            TestDesign design = tests.designs().get(i);
            if (sides[i].step(design, sample.timeMicros(), score)) {
                alarm = true;
                restart(i, design);
            }
            double excess = sides[i].logStatistic() - design.logThreshold();
            if (excess >= lead) {
                lead = excess;
                leading = i;
            }
        }
        recovery.step(tests, score);
        if (alarm) {
            recovery.alarm(leading, sides[leading]);
        }
        if (!recovery.isPending()) {
            warmUp.clear();
            return Verdict.NORMAL;
        }
        if (model.learnsMean()) {
            // Should this level become the new normal, it is learned already.
            warmUp.add(sample);
        }
        return alarm ? Verdict.ALARM : Verdict.UNSETTLED;
    }

    @Override
    public void acceptAsNormal() {
        begin(GaussianBaseline.UNKNOWN);
        beginIfLearned();
    }

    private void beginIfLearned() {
        if (warmUp.count() >= model.warmUpSamples()) {
            begin(warmUp.baseline());
            warmUp.clear();
        }
    }

    private void begin(GaussianBaseline baseline) {
        recovery.clear();
        List<TestDesign> designs = adopt(baseline);
        for (int i = 0; i < designs.size(); i++) {
            restart(i, designs.get(i));
        }
    }

    private List<TestDesign> adopt(GaussianBaseline baseline) {
        learned = baseline;
        watch = model.watchIfReady(baseline);
        List<TestDesign> designs = watch == null ? List.of() : watch.designs();
        for (int i = 0; i < designs.size(); i++) {
            sides[i].adopt(designs.get(i));
        }
        return designs;
    }

    private void restart(int side, TestDesign design) {
        sides[side].restart(design, seed + restarts++);
    }

    @Override
    public Evidence evidence() {
        SeriesTests tests = Objects.requireNonNull(watch);
        double logThreshold = tests.designs().get(leading).logThreshold();
        double shown = Math.max(logThreshold, LEAST_LOG_SHOWN);
        return new Evidence(
                Math.exp(sides[leading].logStatistic() - logThreshold + shown),
                Math.exp(shown),
                rate,
                tests.mean(),
                tests.rate(-NORMAL_RANGE),
                tests.rate(NORMAL_RANGE));
    }

    @Override
    public int direction() {
        return (int)
                Objects.requireNonNull(watch).designs().get(leading).ratio().direction();
    }

    @Override
    public Severity severity() {
        SeriesTests tests = Objects.requireNonNull(watch);
        double score = sides[leading].runScore();
        Severity severity = Severity.ofSigmas(score);
        boolean outage = tests.rate(score) < OUTAGE * tests.mean();
        return outage && severity != Severity.CRITICAL ? Severity.HIGH : severity;
    }

    @Override
    public Finding finding() {
        SeriesTests tests = Objects.requireNonNull(watch);
        OneSidedStatistic side = sides[leading];
        boolean rise = tests.designs().get(leading).ratio().direction() > 0;
        double level = side.runSamples() == 1 ? rate : tests.rate(side.runScore());
        String message = "The packet rate " + (rise ? "rose" : "fell") + " to "
                + (side.runSamples() == 1 ? "" : "an average of ") + Text.number(level) + " packets/s"
                + (side.runSamples() == 1 ? "" : " over " + Text.count(side.runSamples(), "sample")) + ", "
                + comparison(level, tests.mean()) + ".";
        return new Finding(rise ? "rise" : "drop", recovery.onsetMicros(), List.of(), message);
    }

    private static String comparison(double level, double mean) {
        if (mean < 1e-15) {
            return "where there is normally no traffic";
        }
        String normal = " the normal " + Text.number(mean) + " packets/s";
        return level >= 2 * mean
                ? ChangeSizeText.brief(Math.min(1e30, level / mean)) + " times" + normal
                : ChangeSizeText.percent(level / mean - 1) + (level > mean ? " above" : " below") + normal;
    }

    @Override
    public void transfer(Fields fields) {
        learned = learned.transfer(fields);
        restarts = fields.of(restarts);
        warmUp.transfer(fields);
        for (OneSidedStatistic side : sides) {
            side.transfer(fields);
        }
        recovery.transfer(fields);
        if (fields.isLoading()) {
            adopt(learned);
        }
    }
}
