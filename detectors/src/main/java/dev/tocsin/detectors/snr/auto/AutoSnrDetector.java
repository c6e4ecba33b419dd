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
 * Watches a link for three signs of a jammer: a step down in SNR at one of three time scales, a lasting fall of its best
 * values, and a smaller fall with swings from frame to frame. Each limit comes from the budget and from the link's own
 * history. From an alarm until the link recovers, it holds its reference and learns nothing.
 */
@Internal
public final class AutoSnrDetector implements Detector {
    /** The frames that pass before the first is judged. */
    public static final int WARM_UP = 128;

    public static final String ADVICE = "; look for a jammer or other interference near the receiver.";

    /** Swings are an alarm only if SNR has also fallen over this many looks. */
    private static final int SWING_LOOKS = 12;

    private static final int REVIEW_EVERY = 16;
    private static final double NORMAL_SPREADS = 3;

    private final Budget budget;
    private final CoherenceBins looks;
    private final StepDownTest[] steps;
    private final LinkBaseline habits = new LinkBaseline();
    private final OpenFall fall = new OpenFall();
    private final HeldValues held = new HeldValues();
    private final RecurringLevel levels = new RecurringLevel();
    private final SwingTest swing = new SwingTest();
    private final CeilingTest ceiling;

    /** Which test raised a fall. Its name is stored. */
    private enum Sign {
        STEP,
        CEILING,
        SWING
    }

    private Sign sign = Sign.STEP;

    /** How many of the latest looks are of the link's present state, and so can be compared. */
    private int usable;

    /** How many of them hold no step either way, and so can be learned from. */
    private int calm;

    private boolean fallen;
    /** How long it has been so without a rise, up to the length at which a fall is no flip. */
    private int fallenLooks;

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
        this.ceiling = new CeilingTest(pages);
    }

    @Override
    public Verdict observe(Sample sample) {
        boolean alarm = false;
        swing.add(sample.timeMicros(), Decibels.bounded(sample.value()), !fallen);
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
            forgetLevel();
        }
        held.learn(looks, usable);
        calm = Math.min(calm + 1, usable);
        if (stepsDown() || ceilingFalls() || swingsAndFalls()) {
            return true;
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

    private boolean stepsDown() {
        StepDownTest nearest = null;
        for (StepDownTest step : steps) {
            if (step.test(looks, usable, habits, z)) {
                calm = step.rose() || step.nearness() >= 1 ? 0 : calm;
                nearest = nearest == null || step.nearness() > nearest.nearness() ? step : nearest;
            }
        }
        tested = nearest != null;
        if (nearest == null) {
            return false;
        }
        show(nearest.referenceDb(), nearest.recentDb(), nearest.limitDb());
        if (fallDb < limitDb
                || looks.frames() <= WARM_UP
                || held.explain(looks, usable, expectedDb - limitDb / 2)
                || levels.explains(looks, nearest.length())) {
            return false;
        }
        observedDb = startFall(Sign.STEP, nearest.length());
        return true;
    }

    private boolean ceilingFalls() {
        if (!ceiling.test(looks, usable, z, steps[2].limitDb())) {
            return false;
        }
        show(ceiling.referenceDb(), ceiling.recentDb(), ceiling.limitDb());
        startFall(Sign.CEILING, CeilingTest.LENGTH);
        return true;
    }

    /** Swings take a while to show, so the reference lies a window further back than a step's. */
    private boolean swingsAndFalls() {
        int before = Math.min(4 * SWING_LOOKS, usable - 2 * SWING_LOOKS);
        if (!swing.test() || before <= 0) {
            return false;
        }
        double referenceDb = Math.min(habits.levelDb(), looks.mean(2 * SWING_LOOKS, before, true));
        double recentDb = looks.mean(0, SWING_LOOKS, true);
        if (referenceDb - recentDb < StepDownTest.SMALLEST_FALL_DB) {
            return false;
        }
        show(referenceDb, recentDb, StepDownTest.SMALLEST_FALL_DB);
        observedDb = startFall(Sign.SWING, SWING_LOOKS);
        return true;
    }

    private double startFall(Sign by, int window) {
        double sinceOnsetDb = fall.start(expectedDb, observedDb, limitDb, window, looks, usable, habits.spreadDb());
        sign = by;
        fallenLooks = 0;
        fallen = true;
        usable = 0;
        return sinceOnsetDb;
    }

    /** The recent mean stays low for a while after a jammer stops, so only a frame that is itself low is an alarm. */
    private boolean follow(double snrDb) {
        // No jammer lifts a link above its reference. One that gets there flips, and its levels must not be forgotten.
        boolean above = looks.mean(0, steps[0].length(), true) - fall.referenceDb() >= steps[0].limitDb();
        fallenLooks = above ? 0 : Math.min(fallenLooks + 1, CeilingTest.LENGTH);
        if (fallenLooks == CeilingTest.LENGTH) {
            levels.forget(looks);
        }
        boolean back = fall.follow(looks, habits.spreadDb());
        double recentDb = fall.recentDb(looks);
        if (sign == Sign.CEILING) {
            ceiling.measure(looks);
            back = ceiling.isBack(looks);
            recentDb = back ? ceiling.latestDb(looks) : ceiling.recentDb();
        } else if (sign == Sign.SWING) {
            // So small a fall is soon lost in shadowing, so it ends with the swings.
            back = !swing.isRaised() && (back || fall.referenceDb() - recentDb < steps[1].limitDb());
        } else {
            back &= !ceiling.isStillLow(looks);
        }
        fall.count(back);
        show(fall.referenceDb(), recentDb, fall.limitDb());
        for (StepDownTest step : steps) {
            step.follow(looks, expectedDb);
        }
        if (fall.quietLooks() == OpenFall.QUIET_LOOKS && (fallDb < limitDb || sign != Sign.STEP)) {
            usable = OpenFall.QUIET_LOOKS - CoherenceBins.HELD_BACK;
            endFall(sign == Sign.STEP && fall.wasFade());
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
        swing.settle();
        for (StepDownTest step : steps) {
            step.endAlarms(harmless);
        }
        review();
    }

    private void review() {
        double looksPerAlarm = steps.length * budget.samples(habits.secondsPerLook());
        z = Gaussian.limit(looksPerAlarm);
        swing.review(z);
        StepDownTest shorter = null;
        for (StepDownTest step : steps) {
            step.review(habits, z, shorter, looks.count(), looksPerAlarm);
            shorter = step;
        }
    }

    @Override
    public void acceptAsNormal() {
        forgetLevel();
        endFall(false);
    }

    private void forgetLevel() {
        habits.forgetLevel();
        ceiling.forgetLevel();
        swing.forget();
        levels.forget(looks);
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
        String fell = " fell from " + Decibels.text(expectedDb) + " to " + Decibels.text(observedDb);
        String usual = ", where fading explains a fall of up to " + Decibels.text(limitDb);
        String message = switch (sign) {
            case STEP -> "SNR" + fell + usual;
            case CEILING -> "The link's best SNR" + fell + " and stays there" + usual;
            case SWING ->
                "SNR" + fell + ", and swings by " + Decibels.text(swing.recentDb()) + " from frame to frame where "
                        + Decibels.text(swing.usualDb()) + " is usual";
        };
        return new Finding("drop", fall.onsetMicros(), List.of(), message + ADVICE);
    }

    /** State of version 1 lacks the last six parts. They start afresh while the step tests carry on. */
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
        if (fields.version() > 1) {
            sign = Sign.valueOf(fields.of(sign.name()));
            held.transfer(fields);
            levels.transfer(fields);
            fallenLooks = fields.of(fallenLooks);
            swing.transfer(fields);
            ceiling.transfer(fields);
        }
    }
}
