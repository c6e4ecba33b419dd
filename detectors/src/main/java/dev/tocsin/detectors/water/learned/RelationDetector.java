package dev.tocsin.detectors.water.learned;

import dev.tocsin.detectors.ChangeTrack;
import dev.tocsin.detectors.Detector;
import dev.tocsin.detectors.Evidence;
import dev.tocsin.detectors.Finding;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.Severity;
import dev.tocsin.detectors.Verdict;
import dev.tocsin.detectors.state.Fields;
import dev.tocsin.detectors.state.PagedDoubles;
import dev.tocsin.detectors.state.Pages;
import dev.tocsin.detectors.water.PeriodResampler;
import dev.tocsin.detectors.water.SensorReader;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Tests the learned parity relations of a plant, and follows each of its faults on a {@link FaultTrack}.
 *
 * <p>A channel that is blamed for an alarm is set aside, and the rest of the plant is tested again as if that sensor had
 * dropped out. What alarms then is another fault. So two sets of tests run while a fault is open: those on all readings
 * say whether it lasts, and those without the suspects watch everything else.
 */
final class RelationDetector implements Detector {
    private static final int MOST_TRACKS = 8;
    /** Channels that go wrong within this many samples of each other are one fault. */
    private static final int TOGETHER = MovingWindowTest.QUIET;
    /** A residual within this many standard deviations is normal. */
    private static final double NORMAL_SIGMAS = 3;

    private final RelationModel model;
    private final long periodMicros;
    private final SensorReader sensors;
    private final PeriodResampler cadence;
    private final RoundingTracker rounding;
    private final RelationTests all;
    private final RelationTests rest;
    private final RelationLevels levels;
    private final Suspects suspects;
    private final FaultIsolation isolation;
    private final RelationMessages messages;
    private final List<FaultTrack> tracks = new ArrayList<>();

    // The outcome of the latest sample.
    private RelationTests watching;
    private @Nullable FaultTrack loudest;

    RelationDetector(RelationModel model, Pages pages) {
        int channels = model.names.size();
        int weights = MovingWindowTest.LONGEST * model.predictors.size();
        this.model = model;
        this.periodMicros = Micros.of(model.plant.period());
        this.sensors = new SensorReader(model.sensors);
        this.cadence = new PeriodResampler(model.plant.period());
        // State of version 1 has the first four arrays. The others start empty.
        PagedDoubles estimates = pages.doubles(channels);
        PagedDoubles doubts = pages.doubles(channels);
        this.rounding = new RoundingTracker(model.plant.gauges(), pages);
        this.all = new RelationTests(model, estimates, doubts, pages.floats(weights));
        this.rest = new RelationTests(model, pages.doubles(channels), pages.doubles(channels), pages.floats(weights));
        this.levels = new RelationLevels(model.plant.relations(), pages);
        this.suspects = new Suspects(channels, pages);
        this.isolation = new FaultIsolation(channels);
        this.messages = new RelationMessages(model);
        this.watching = all;
        for (int track = 0; track < Math.min(channels, MOST_TRACKS); track++) {
            tracks.add(new FaultTrack(track, model, all, levels, suspects, messages));
        }
    }

    @Override
    public Verdict observe(Sample sample) {
        if (sensors.read(sample, all.readings) == 0) {
            return Verdict.LEARNING;
        }
        long time = sample.timeMicros();
        long before = cadence.periodsAgo(0);
        PeriodResampler.Step step = cadence.advance(time);
        if (step == PeriodResampler.Step.EARLY) {
            return Verdict.LEARNING;
        }
        boolean follows = step == PeriodResampler.Step.NEXT;
        fadeLevels(follows ? 1 : ((double) time - (double) before) / (double) periodMicros);
        testAll(time, follows);
        if (all.scores[all.top()] == Double.NEGATIVE_INFINITY) {
            all.save();
            return Verdict.LEARNING;
        }
        findFaults(time, follows);
        learnLevels();
        all.save();
        if (watching == rest) {
            rest.save();
        }
        return judge();
    }

    private void fadeLevels(double periods) {
        double kept = RelationLevels.keptAfter(periods);
        for (int relation = 0; relation < all.scores.length; relation++) {
            if (!suspects.contains(model.predictors.get(relation).channel)) {
                levels.fade(relation, kept);
            }
        }
    }

    /** A change that was taken as the new normal and is then undone is no new fault. */
    private void testAll(long time, boolean follows) {
        all.advance(follows);
        all.load();
        rounding.update(all.readings, all.residuals.estimates);
        all.test(time, follows, rounding.halfSteps, levels);
        for (int relation = 0; relation < all.scores.length; relation++) {
            if (all.alarms(relation) && isAsFittedAgain(relation)) {
                restore(model.predictors.get(relation).channel);
                all.test(time, follows, rounding.halfSteps, levels);
            }
        }
    }

    private boolean isAsFittedAgain(int relation) {
        double z = all.residuals.z[relation];
        double asFitted = Math.abs(z + levels.accepted(relation) / all.residuals.deviations[relation]);
        return asFitted < Math.min(NORMAL_SIGMAS, Math.abs(z) / 2);
    }

    private void restore(int channel) {
        for (int relation = 0; relation < all.scores.length; relation++) {
            if (model.predictors.get(relation).involves(channel)) {
                levels.restore(relation);
            }
        }
        all.distrust(channel);
        rest.distrust(channel);
    }

    /** Sets one channel after another aside, until the rest of the plant agrees with itself. */
    private void findFaults(long time, boolean follows) {
        watching = all;
        for (int i = 0; i < tracks.size(); i++) {
            tracks.get(i).advance(time);
            watching = tracks.get(i).isOpen() ? rest : watching;
        }
        if (watching == rest) {
            rest.advance(follows);
            testRest(time, follows);
        }
        while (watching.alarms(watching.top())) {
            int channel = isolation.culprit(watching);
            setAside(channel, time);
            testRest(time, follows);
        }
    }

    private void setAside(int channel, long time) {
        FaultTrack track = trackFor(channel, time);
        if (track.openedMicros() == time) {
            track.blame(channel, watching);
        }
        track.add(channel, jump(channel));
        if (watching == all) {
            rest.copy(all);
            watching = rest;
        }
        rest.distrust(channel);
    }

    private void testRest(long time, boolean follows) {
        for (int channel = 0; channel < rest.readings.length; channel++) {
            rest.readings[channel] = suspects.contains(channel) ? Double.NaN : all.readings[channel];
        }
        rest.test(time, follows, rounding.halfSteps, levels);
    }

    /** How far a drifting channel has left its level within this one sample; 0 if it slid there. */
    private double jump(int channel) {
        int range = model.ranges[channel];
        if (range < 0 || !model.predictors.get(range).relation.drifts()) {
            return 0;
        }
        double z = all.residuals.z[range];
        return Math.abs(z) - all.previousSigmas(range) > Math.max(NORMAL_SIGMAS, Math.abs(z) / 2) ? z : 0;
    }

    /**
     * A fault that has only just begun, or else a new one: on the channel's last track, so that its incident can carry on,
     * or on the track that has been idle longest. If all are busy, the newest gives way.
     */
    private FaultTrack trackFor(int channel, long time) {
        FaultTrack newest = null;
        FaultTrack idle = null;
        for (int i = 0; i < tracks.size(); i++) {
            FaultTrack track = tracks.get(i);
            if (track.isOpen() && (newest == null || track.openedMicros() > newest.openedMicros())) {
                newest = track;
            } else if (!track.isOpen() && (idle == null || track.openedMicros() < idle.openedMicros())) {
                idle = track;
            }
        }
        if (newest != null && time - newest.openedMicros() <= TOGETHER * periodMicros) {
            return newest;
        }
        int last = suspects.lastTrack(channel);
        FaultTrack chosen = last != Suspects.NONE && !tracks.get(last).isOpen()
                ? tracks.get(last)
                : idle != null ? idle : Objects.requireNonNull(newest);
        chosen.open(channel);
        return chosen;
    }

    private void learnLevels() {
        for (int relation = 0; relation < all.scores.length; relation++) {
            if (watching == rest) {
                levels.note(relation, all.residuals, all.reading(relation));
            }
            levels.follow(relation, watching.residuals, watching.reading(relation));
        }
    }

    private Verdict judge() {
        FaultTrack loud = null;
        boolean unsettled = false;
        for (int i = 0; i < tracks.size(); i++) {
            FaultTrack track = tracks.get(i);
            track.judge();
            unsettled |= track.verdict() == Verdict.UNSETTLED;
            if (track.verdict() == Verdict.ALARM && (loud == null || track.score() > loud.score())) {
                loud = track;
            }
        }
        loudest = loud;
        return loud != null ? Verdict.ALARM : unsettled ? Verdict.UNSETTLED : Verdict.NORMAL;
    }

    @Override
    public List<? extends ChangeTrack> tracks() {
        return tracks;
    }

    @Override
    public Evidence evidence() {
        return loudest != null ? loudest.evidence() : messages.evidence(all, all.top(), all.scores[all.top()]);
    }

    @Override
    public void expectations(double[] expected, double[] margin) {
        for (int relation = 0; relation < all.scores.length; relation++) {
            RelationTests tests = Double.isNaN(watching.reading(relation)) ? all : watching;
            int position = sensors.position(model.predictors.get(relation).channel);
            if (!Double.isNaN(tests.reading(relation))
                    && (Double.isNaN(margin[position]) || messages.margin(tests, relation) < margin[position])) {
                expected[position] = messages.expected(tests, relation);
                margin[position] = messages.margin(tests, relation);
            }
        }
    }

    @Override
    public Severity severity() {
        return Objects.requireNonNull(loudest).severity();
    }

    @Override
    public Finding finding() {
        return Objects.requireNonNull(loudest).finding();
    }

    @Override
    public void acceptAsNormal() {
        tracks.forEach(FaultTrack::acceptAsNormal);
    }

    /** Version 1 ends with a count towards the end of its one incident. The next alarm takes that up on the first track. */
    @Override
    public void transfer(Fields fields) {
        cadence.transfer(fields);
        all.transfer(fields);
        if (fields.version() == 1) {
            fields.of(0);
        } else {
            rest.transfer(fields);
            tracks.forEach(track -> track.transfer(fields));
        }
    }
}
