package dev.tocsin.detectors.snr.auto;

import dev.tocsin.detectors.Budget;
import dev.tocsin.detectors.Detector;
import dev.tocsin.detectors.Evidence;
import dev.tocsin.detectors.Finding;
import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.Severity;
import dev.tocsin.detectors.Verdict;
import dev.tocsin.detectors.baseline.Gaussian;
import dev.tocsin.detectors.snr.Decibels;
import dev.tocsin.detectors.state.Fields;
import dev.tocsin.detectors.state.Pages;
import java.util.List;

/**
 * Watches a link for a step down in SNR at three time scales, each with a limit that comes from the budget and from
 * the link's own history. From an alarm until the link recovers, it holds its reference and learns nothing.
 */
@Internal
public final class AutoSnrDetector implements Detector {
    /** The frames that pass before the first is judged. */
    public static final int WARM_UP = 128;

    public static final String ADVICE = "; look for a jammer or other interference near the receiver.";

    private static final int REVIEW_EVERY = 16;
    private static final double NORMAL_SPREADS = 3;

    private final Budget budget;
    private final CoherenceBins looks;
    private final StepDownTest[] steps;
    private final LinkBaseline habits = new LinkBaseline();
    private final OpenFall fall = new OpenFall();

    /** How many of the latest looks are of the link's present state, and so can be compared. */
    private int usable;

    /** How many of them hold no step either way, and so can be learned from. */
    private int calm;

    private boolean fallen;
    private boolean tested;

    /** The standard deviations that the budget allows each test. */
    private double z;

    private double fallDb;
    private double limitDb;
    private double observedDb;
    private double expectedDb;

    AutoSnrDetector(Budget budget, Pages pages) {
        this.budget = budget;
        this.looks = new CoherenceBins(pages);
        this.steps = new StepDownTest[] {
            new StepDownTest(4, 32, false, pages),
            new StepDownTest(12, 48, false, pages),
            new StepDownTest(48, 64, true, pages)
        };
    }

    @Override
    public Verdict observe(Sample sample) {
        boolean alarm = false;
        if (looks.add(sample.timeMicros(), Decibels.bounded(sample.value()), NORMAL_SPREADS * habits.spreadDb())) {
            usable = Math.min(usable + 1, CoherenceBins.KEPT - 1);
            alarm = fallen ? follow(sample.value()) : watch();
            if (looks.count() % REVIEW_EVERY == 1) {
                review();
            }
        }
        if (alarm) {
            return Verdict.ALARM;
        } else if (fallen) {
            return fall.quietLooks() == 0 ? Verdict.UNSETTLED : Verdict.NORMAL;
        }
        return tested && looks.frames() > WARM_UP ? Verdict.NORMAL : Verdict.LEARNING;
    }

    private boolean watch() {
        if (habits.isBreak(looks.gapSeconds())) {
            // This look may hold frames from before the break.
            usable = -CoherenceBins.HELD_BACK;
            habits.forgetLevel();
        }
        calm = Math.min(calm + 1, usable);
        StepDownTest nearest = null;
        for (StepDownTest step : steps) {
            if (step.test(looks, usable, habits, z)) {
                calm = step.rose() || step.nearness() >= 1 ? 0 : calm;
                nearest = nearest == null || step.nearness() > nearest.nearness() ? step : nearest;
            }
        }
        tested = nearest != null;
        if (nearest != null) {
            show(nearest.referenceDb(), nearest.recentDb(), nearest.limitDb());
            if (fallDb >= limitDb && looks.frames() > WARM_UP) {
                observedDb = fall.start(nearest, looks, usable, habits.spreadDb());
                fallen = true;
                usable = 0;
                return true;
            }
        }
        habits.learn(looks, calm);
        // A rise may be brief, and if it lifted the level, its end would look like a fall.
        if (!tested || !steps[0].rose()) {
            habits.learnLevel(looks);
        }
        for (StepDownTest step : steps) {
            step.learn(looks, calm, habits);
        }
        return false;
    }

    /** The recent mean stays low for a while after a jammer stops, so only a frame that is itself low is an alarm. */
    private boolean follow(double snrDb) {
        show(fall.referenceDb(), fall.follow(looks, habits.spreadDb()), fall.limitDb());
        for (StepDownTest step : steps) {
            step.follow(looks, expectedDb);
        }
        if (fall.quietLooks() == OpenFall.QUIET_LOOKS && fallDb < limitDb) {
            usable = OpenFall.QUIET_LOOKS - CoherenceBins.HELD_BACK;
            endFall(fall.wasFade());
        }
        return fall.quietLooks() == 0 && fallDb >= limitDb && expectedDb - snrDb >= limitDb;
    }

    private void show(double referenceDb, double recentDb, double limit) {
        expectedDb = referenceDb;
        observedDb = recentDb;
        fallDb = referenceDb - recentDb;
        limitDb = limit;
    }

    private void endFall(boolean harmless) {
        fallen = false;
        calm = 0;
        for (StepDownTest step : steps) {
            step.endAlarms(harmless);
        }
        review();
    }

    private void review() {
        double looksPerAlarm = steps.length * budget.samples(habits.secondsPerLook());
        z = Gaussian.limit(looksPerAlarm);
        StepDownTest shorter = null;
        for (StepDownTest step : steps) {
            step.review(habits, z, shorter, looks.count(), looksPerAlarm);
            shorter = step;
        }
    }

    @Override
    public void acceptAsNormal() {
        habits.forgetLevel();
        endFall(false);
    }

    @Override
    public Evidence evidence() {
        double margin = NORMAL_SPREADS * habits.spreadDb();
        return new Evidence(fallDb, limitDb, observedDb, expectedDb, expectedDb - margin, expectedDb + margin);
    }

    @Override
    public Severity severity() {
        return Decibels.severityOfLoss(expectedDb - observedDb);
    }

    @Override
    public Finding finding() {
        return new Finding(
                "drop",
                fall.onsetMicros(),
                List.of(),
                "SNR fell from " + Decibels.text(expectedDb) + " to " + Decibels.text(observedDb)
                        + ", where fading explains a fall of up to " + Decibels.text(limitDb) + ADVICE);
    }

    @Override
    public void transfer(Fields fields) {
        looks.transfer(fields);
        habits.transfer(fields);
        fall.transfer(fields);
        for (StepDownTest step : steps) {
            step.transfer(fields);
        }
        usable = fields.of(usable);
        calm = fields.of(calm);
        fallen = fields.of(fallen);
        tested = fields.of(tested);
        z = fields.of(z);
        fallDb = fields.of(fallDb);
        limitDb = fields.of(limitDb);
        observedDb = fields.of(observedDb);
        expectedDb = fields.of(expectedDb);
    }
}
