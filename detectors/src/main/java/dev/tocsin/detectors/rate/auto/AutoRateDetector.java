package dev.tocsin.detectors.rate.auto;

import dev.tocsin.detectors.Detector;
import dev.tocsin.detectors.Evidence;
import dev.tocsin.detectors.Finding;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.Severity;
import dev.tocsin.detectors.Verdict;
import dev.tocsin.detectors.baseline.Cadence;
import dev.tocsin.detectors.baseline.Peaks;
import dev.tocsin.detectors.state.Fields;
import dev.tocsin.detectors.state.Pages;

/**
 * Watches one packet rate with no setting but the budget.
 *
 * <p>It works on the square root of the rate. Under the N(μ, aμ) model of Polunchenko, Tartakovsky and Mukhopadhyay
 * the root has the same spread at every level, so one estimate of the {@link NoiseEstimator} serves by day and by night. Each
 * sample is compared with the <em>usual</em> level for its time, from the {@link SeasonalProfile}, and with the <em>recent</em>
 * level, which is the usual one plus an offset that follows slow wander. The {@link StatisticBank} tests those distances. While
 * an {@link OpenChange} is active nothing is learned but the profile's history.
 */
final class AutoRateDetector implements Detector {
    /** Keeps the square of every root within a float. */
    private static final double HIGHEST_RATE = 1e30;

    /** A change is given this many times the usual wander to come back within. */
    private static final double WANDERS = 2;

    /** Noise that has grown by less than this in a new normal is within what a window can tell. */
    private static final double NOISIER = 1.5;

    private static final int FLAT = RateStatistic.FLAT.watch(1);

    private final ZoneClock clock;
    private final Cadence cadence = new Cadence();
    private final NoiseEstimator noise = new NoiseEstimator();
    private final OpenChange episode = new OpenChange();
    private final ShiftRun stretch = new ShiftRun();
    private final SeasonalProfile profile;
    private final RecentValues window;
    private final StatisticBank bank;
    private final ThresholdSchedule tuner;
    private final AlarmContext account;

    private long samples;
    private float offset;
    private int offsetCount;
    private double rate;
    /** How often the rate has repeated; -1 while it stays at a value that was accepted as normal. */
    private int repeats;

    private long timeMicros;
    private double usual;
    private double recent;

    private boolean supersedes;

    AutoRateDetector(AutoRateModel model, Pages pages) {
        clock = new ZoneClock(model.rules());
        profile = new SeasonalProfile(pages);
        window = new RecentValues(pages);
        bank = new StatisticBank(pages);
        tuner = new ThresholdSchedule(model.budget(), cadence, noise, profile, bank);
        account = new AlarmContext(cadence, noise, profile, bank, stretch);
    }

    @Override
    public Verdict observe(Sample sample) {
        if (samples > RecentValues.LENGTH) {
            // Before the sample, so that the thresholds stay as they were while its verdict is described.
            tuner.tick(samples, episode);
        }
        double lastRate = rate;
        rate = Math.min(sample.value(), HIGHEST_RATE);
        timeMicros = sample.timeMicros();
        cadence.observe(timeMicros);
        moveProfile();
        double root = Math.sqrt(rate);
        if (++samples <= RecentValues.LENGTH) {
            warmUp(root);
            return Verdict.LEARNING;
        }
        if (rate != lastRate || (repeats >= 0 && profile.band().isAtAnEnd(root))) {
            repeats = 0;
        } else if (repeats >= 0 && repeats < Integer.MAX_VALUE) {
            repeats++;
        }
        boolean wasActive = episode.isActive();
        judge(root);
        episode.tick();
        profile.record(root, episode.isActive());
        if (episode.isOpen()) {
            window.add(root - profile.usual());
        }
        if (!wasActive && !episode.isActive()) {
            learn(root, lastRate);
        }
        return account.isAlarm() ? Verdict.ALARM : episode.isActive() ? Verdict.UNSETTLED : Verdict.NORMAL;
    }

    private void moveProfile() {
        boolean wasKnown = profile.isKnown();
        double was = profile.centre();
        if (profile.advance(clock.localMicros(timeMicros), samples < RecentValues.LENGTH ? 0 : noise.value())) {
            if (wasKnown != profile.isKnown()) {
                offset = profile.isKnown() ? 0 : (float) (offset + was - profile.level());
            }
            int slot = profile.slotOfDay();
            long tags = 1L << slot
                    | 1L << (slot + 1) % HalfHourSlots.PER_DAY
                    | 1L << Math.floorMod(slot - 1, HalfHourSlots.PER_DAY);
            bank.explain(1, profile.band().burst(1), tags);
            bank.explain(-1, profile.band().burst(-1), tags);
        }
    }

    private void warmUp(double root) {
        window.add(root);
        profile.record(root, false);
        if (samples == RecentValues.LENGTH) {
            RecentValues.Summary seen = window.summary();
            tuner.start(seen);
            noise.review(seen.centre(), cadence.seconds());
            profile.start(seen.centre(), RecentValues.LENGTH, noise.value());
            offsetCount = RecentValues.LENGTH;
            tuner.rehearse(window, seen.centre(), samples);
        }
    }

    private void judge(double root) {
        UsualRange band = profile.band();
        usual = profile.usual();
        recent = usual + offset;
        if (band.isRoutine()) {
            usual = band.nearest(root, usual);
        }
        // Between the usual and the recent level nothing is amiss: a return to the usual level is no change.
        double nearest = profile.isKnown() ? between(root, usual, recent) : recent;
        double evidence = bank.suspicion(noise);
        int leaning = bank.leaning();
        double noisiness = profile.noisiness();
        bank.update(
                (root - nearest) / noisiness,
                (root - usual) / noisiness,
                root - profile.level(),
                Math.max(0, repeats),
                noise);
        boolean frozen = episode.isActive() && episode.watch() == FLAT;
        int nearestWatch = bank.observe(
                Peaks.stamp(samples, band.isRoutine() ? StatisticBank.UNTAGGED : profile.slotOfDay()),
                band.isAbove(root - noise.value()) && root > usual,
                !episode.isActive());
        int watch = frozen ? FLAT : nearestWatch;
        account.noteSample(timeMicros, rate, repeats, usual, recent);
        account.noteWatch(watch);
        stretch.observe(
                timeMicros, rate - account.rateAt(usual), leaning == bank.leaning() ? evidence : 0, account.isSudden());

        if (episode.isActive() && (frozen ? repeats == 0 : hasRecovered(root, nearest))) {
            episode.end();
            bank.clear();
            account.noteWatch(watch);
        }

        boolean stop = account.isStop();
        supersedes = stop && episode.yieldsToAStop();
        if (supersedes) {
            episode.dismiss();
        }
        if (account.isAlarm() && !episode.isActive()) {
            begin(watch, root);
        }
        if (stop) {
            episode.noteStop();
        }
    }

    private void begin(int watch, double root) {
        if (!episode.isOpen()) {
            window.clear();
        }
        double size = switch (RateStatistic.of(watch)) {
            case SHIFT, FLAT -> 1;
            case RECORD -> (root - usual) / unit(watch);
            default -> bank.value(watch) / unit(watch);
        };
        long ago = supersedes ? 0 : (long) (account.spanSeconds() * Micros.SECOND);
        episode.start(watch, size, timeMicros - ago, tuner.samplesIn(1));
    }

    /** The level may have wandered while nothing was learned, the further the longer the change has lasted. */
    private boolean hasRecovered(double root, double nearest) {
        int found = episode.watch();
        int direction = RateStatistic.direction(found);
        double give = WANDERS * bank.wander() * Math.min(1, (double) episode.lasted() / ThresholdSchedule.RECENT);
        double distance = RateStatistic.of(found).isAgainstRecentLevel()
                ? direction * (root - nearest) - give
                : direction * (root - usual);
        boolean over = episode.isOverAfter(distance / unit(found));
        if (over && !profile.band().isRoutine()) {
            offset = (float) between(root - usual, offset - give, offset + give);
        }
        return over;
    }

    private void learn(double root, double lastRate) {
        profile.learn(root, 2.0 * noise.memory());
        boolean repeated = rate == lastRate;
        if (repeated && profile.band().isIdle()) {
            // Hours in which nothing ever moves say nothing of the noise in the others.
            return;
        }
        noise.learnRepeat(repeated);
        if (profile.band().isRoutine()) {
            // The level fits badly here, and the step from the last sample may show the noise better.
            noise.learnAlone(Math.min(Math.abs(root - recent), Math.abs(root - Math.sqrt(lastRate)) / Math.sqrt(2)));
        } else {
            noise.learn(root - recent, root - usual);
            bank.learn(noise);
            double reach = NoiseEstimator.CLIP * noise.value();
            offsetCount = Math.min(offsetCount + 1, ThresholdSchedule.RECENT);
            offset = tuner.holdsRecentLevel()
                    ? offset
                    : (float) (offset + between(root - recent, -reach, reach) / offsetCount);
        }
    }

    @Override
    public void acceptAsNormal() {
        RecentValues.Summary seen = window.summary();
        long onset = clock.localMicros(timeMicros) - (timeMicros - episode.onsetMicros());
        double gain = profile.accept(onset, seen, noise.value());
        repeats = repeats == 0 ? 0 : -1;
        offset = 0;
        offsetCount = RecentValues.LENGTH;
        episode.dismiss();
        bank.clear();
        bank.dropExcursions();
        if (!Double.isNaN(gain)) {
            tuner.doubt(Math.max(1, gain), seen.weight());
        } else if (seen.spread() > NOISIER * noise.value()) {
            tuner.start(seen);
            tuner.rehearse(window, seen.centre(), samples);
        }
        tuner.review(samples);
    }

    private double unit(int of) {
        return RateStatistic.of(of).isAgainstRecentLevel() ? noise.value() : noise.aboutUsual();
    }

    private static double between(double value, double one, double other) {
        return Math.max(Math.min(one, other), Math.min(Math.max(one, other), value));
    }

    @Override
    public boolean supersedes() {
        return supersedes;
    }

    @Override
    public Evidence evidence() {
        return account.evidence();
    }

    @Override
    public Severity severity() {
        return account.severity();
    }

    @Override
    public Finding finding() {
        return account.finding(episode.onsetMicros());
    }

    @Override
    public void transfer(Fields fields) {
        samples = fields.of(samples);
        rate = fields.of(rate);
        repeats = fields.of(repeats);
        offset = fields.of(offset);
        offsetCount = fields.of(offsetCount);
        tuner.transfer(fields);
        cadence.transfer(fields);
        noise.transfer(fields);
        episode.transfer(fields);
        stretch.transfer(fields);
        profile.transfer(fields);
        window.transfer(fields);
        bank.transfer(fields);
    }
}
