package dev.tocsin.detectors.grid.auto;

import dev.tocsin.detectors.ChangeTrack;
import dev.tocsin.detectors.Detector;
import dev.tocsin.detectors.Evidence;
import dev.tocsin.detectors.Finding;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.Severity;
import dev.tocsin.detectors.Verdict;
import dev.tocsin.detectors.grid.detector.AlarmDiagnosis;
import dev.tocsin.detectors.grid.detector.Diagnosis;
import dev.tocsin.detectors.grid.detector.GridModel;
import dev.tocsin.detectors.grid.detector.ResidualJudge;
import dev.tocsin.detectors.grid.detector.SwitchingTest;
import dev.tocsin.detectors.grid.residual.ActiveMeterSet;
import dev.tocsin.detectors.grid.residual.ModelSource;
import dev.tocsin.detectors.grid.residual.Residuals;
import dev.tocsin.detectors.grid.residual.StateEstimator;
import dev.tocsin.detectors.state.Fields;
import dev.tocsin.detectors.state.Pages;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The {@link AutoGridTests} on an {@link AdaptiveEstimation}. An alarm that a switched branch or a few meters explain
 * puts them in {@link Quarantine}, on a track of their own, and the tests go on with the rest of the grid. The
 * detector's own verdict is the gravest of its tracks'.
 */
final class AutoGridDetector implements Detector {
    /** A switching moves the model's error by some hundredths of its own residuals, which below these are lost in noise. */
    private static final double LARGE_SWITCHING = 10;

    private final ActiveMeterSet meters;
    private final ResidualJudge<AutoGridTests> judge;
    private final AdaptiveEstimation estimation;
    private final Quarantine quarantine = new Quarantine();
    private final TrackAssignment assignment = new TrackAssignment(number -> new GridTrack(this, number), quarantine);

    // Of the latest sample, and not state.
    private Sample sample = new Sample();
    private GridTrack gravest = assignment.unexplained();
    private @Nullable Diagnosis diagnosis;
    /** That of a switching which was found before the tests could run. */
    private @Nullable Evidence earlyEvidence;

    AutoGridDetector(GridModel model, ModelSource source, Pages pages) {
        // The arrays of version 1 come first.
        meters = source.newMeterSet(pages);
        judge = new ResidualJudge<>(
                model.budget(), source.capacity(), (own, recent) -> new AutoGridTests(source, own, recent), pages);
        estimation = new AdaptiveEstimation(source.model(), model.ac().orElse(null), meters, pages);
    }

    @Override
    public Verdict observe(Sample next) {
        sample = next;
        diagnosis = null;
        earlyEvidence = null;
        judge.cadence().observe(next.timeMicros());
        assignment.tick();
        setAll(Verdict.LEARNING);
        Residuals residuals = estimation.gather(next, quarantine.faults());
        StateEstimator estimator = estimation.estimator();
        if (estimation.provesAc(residuals)) {
            return startOver();
        }
        if (!estimation.measure(residuals)) {
            if (quarantine.size() > 0 && quarantine.size() >= estimator.degrees() && residuals.degrees == 0) {
                // The meters that checked these have gone.
                quarantine.removeIf(fault -> true);
            }
            return Verdict.LEARNING;
        }
        if (estimation.isLevelling()) {
            return level(estimator, residuals);
        }
        boolean wasUnsettled = judge.isUnsettled();
        Verdict verdict = judge.judge(next, estimator, residuals, meters.generation(), assignment.isFresh());
        if (verdict == Verdict.ALARM && estimation.blamesDc(judge, residuals)) {
            return startOver();
        }
        if (verdict == Verdict.NORMAL && !wasUnsettled) {
            estimation.passed(residuals);
        }
        if (verdict != Verdict.LEARNING) {
            follow(verdict, wasUnsettled, estimator, residuals);
        }
        if (verdict != Verdict.ALARM
                && !wasUnsettled
                && !estimation.isLevelling()
                && estimation.learn(residuals, judge.cadence().seconds())) {
            judge.test().rescale();
        }
        return gravest.verdict;
    }

    private void setAll(Verdict verdict) {
        for (int number = 0; number < assignment.tracks.size(); number++) {
            GridTrack track = assignment.tracks.get(number);
            track.verdict = verdict;
            track.supersedes = false;
            track.speaker = null;
        }
        gravest = assignment.unexplained();
    }

    /** Drops what the DC model had made of AC readings. */
    private Verdict startOver() {
        quarantine.removeIf(held -> !held.fault.isBranch());
        judge.test().startOver();
        judge.settle();
        return Verdict.LEARNING;
    }

    /** The sample sets the model's error, unless it shows a branch that is not as the case has it. */
    private Verdict level(StateEstimator estimator, Residuals residuals) {
        Optional<SwitchingTest.Switching> found = quarantine.hasRoom(1, residuals.degrees)
                ? SwitchingTest.beforeLearning(
                        estimator, residuals, fault -> estimation.misfitWithout(residuals, fault), sample.timeMicros())
                : Optional.empty();
        if (found.isEmpty()) {
            estimation.remeasure(residuals);
            estimation.learn(residuals, judge.cadence().seconds());
            return Verdict.LEARNING;
        }
        diagnosis = found.get().diagnosis();
        earlyEvidence = found.get().evidence();
        gravest = assignment.open(found.get().diagnosis());
        setAside(found.get().diagnosis(), gravest, residuals);
        judge.settle();
        gravest.verdict = Verdict.ALARM;
        return Verdict.ALARM;
    }

    /** Gives each track its verdict, from that of the tests and those of the faults. */
    private void follow(Verdict ofTests, boolean wasUnsettled, StateEstimator estimator, Residuals residuals) {
        setAll(Verdict.NORMAL);
        boolean returned = false;
        if (quarantine.size() > 0) {
            followFaults(estimator, residuals, ofTests != Verdict.NORMAL);
            returned = quarantine.hasRecoveredBranch() && estimation.switched();
        }
        if (ofTests == Verdict.ALARM && !returned) {
            GridTrack track = wasUnsettled ? furtherAlarm(residuals) : firstAlarm(residuals);
            track.speaker = null;
            track.verdict = Verdict.ALARM;
            gravest = track;
        } else if (returned && !wasUnsettled) {
            judge.settle();
            judge.test().forgetGlitch();
        }
        if (quarantine.release(estimation)) {
            judge.test().relearn();
        }
        if (judge.isUnsettled()) {
            raise(assignment.unexplained(), Verdict.UNSETTLED, null);
        }
    }

    private void followFaults(StateEstimator estimator, Residuals residuals, boolean gridUnsettled) {
        quarantine.observe(
                estimator,
                residuals,
                AutoGridTests.meterThreshold(estimator, judge.falseAlarmEvery()),
                gridUnsettled,
                sample.timeMicros());
        for (int place = 0; place < quarantine.size(); place++) {
            QuarantinedFault held = quarantine.get(place);
            if (held.isAlarm()) {
                judge.test().forgetGlitch();
            }
            if (held.track != QuarantinedFault.SILENT) {
                assignment.tracks.get(held.track).supersedes |= held.hasStepped();
                raise(assignment.tracks.get(held.track), held.isAlarm() ? Verdict.ALARM : Verdict.UNSETTLED, held);
            }
        }
    }

    private void raise(GridTrack track, Verdict verdict, @Nullable QuarantinedFault speaker) {
        QuarantinedFault before = track.speaker;
        boolean graver = verdict == Verdict.ALARM
                && track.verdict == verdict
                && speaker != null
                && before != null
                && speaker.severity().compareTo(before.severity()) > 0;
        if (graver || verdict.compareTo(track.verdict) > 0) {
            track.verdict = verdict;
            track.speaker = speaker;
        }
        gravest = track.verdict.compareTo(gravest.verdict) > 0 ? track : gravest;
    }

    private GridTrack firstAlarm(Residuals residuals) {
        Diagnosis found = diagnose(residuals);
        GridTrack track = assignment.open(found);
        if (canSetAside(found, residuals)) {
            setAside(found, track, residuals);
            judge.settle();
        }
        return track;
    }

    private GridTrack furtherAlarm(Residuals residuals) {
        GridTrack unexplained = assignment.unexplained();
        if (!assignment.takesDiagnosis()) {
            return unexplained;
        }
        Diagnosis found = diagnose(residuals);
        if (!found.faults().isEmpty() && !canSetAside(found, residuals)) {
            return unexplained;
        }
        Optional<GridTrack> confirmed = assignment.confirm(found);
        confirmed.ifPresent(track -> setAside(found, track, residuals));
        if (confirmed.equals(Optional.of(unexplained))) {
            judge.settle();
        }
        return confirmed.orElse(unexplained);
    }

    private Diagnosis diagnose(Residuals residuals) {
        AlarmDiagnosis alarm = judge.diagnose();
        Diagnosis found = alarm.switching(
                        estimation::mayHaveSwitched, fault -> estimation.misfitWithout(residuals, fault))
                .orElseGet(alarm::badData);
        diagnosis = found;
        return found;
    }

    private boolean canSetAside(Diagnosis found, Residuals residuals) {
        return !found.faults().isEmpty() && quarantine.hasRoom(found.faults().size(), residuals.degrees);
    }

    private void setAside(Diagnosis found, GridTrack track, Residuals residuals) {
        boolean movesVoltages = found.isSwitching()
                && Arrays.stream(estimation.estimator().meters())
                        .anyMatch(meter -> Math.abs(residuals.normalised[meter]) > LARGE_SWITCHING);
        quarantine.add(found, track.number, movesVoltages, meter -> estimation.absorbedMw(meter, residuals));
        estimation.faultFound();
        judge.test().faultFound(earlyEvidence == null ? judge.run() : 1);
        if (movesVoltages) {
            estimation.switched();
            judge.test().forgetGlitch();
        }
    }

    Evidence gridEvidence() {
        return earlyEvidence == null ? judge.evidence() : earlyEvidence;
    }

    /** However much power a branch carried, its switching is most likely the operator's own. */
    Severity gridSeverity() {
        return diagnosis != null && diagnosis.isSwitching() ? Severity.MEDIUM : judge.severity();
    }

    Finding gridFinding() {
        return (diagnosis == null ? judge.diagnose().badData() : diagnosis).finding();
    }

    Finding findingOf(QuarantinedFault speaker) {
        return speaker.finding(
                quarantine.namesBeside(speaker, estimation.estimator().names()));
    }

    /** Takes what a track follows as normal: a meter's error as its offset, and a branch as being out. */
    void accept(int track) {
        quarantine.on(track).toList().forEach(held -> {
            held.track = QuarantinedFault.SILENT;
            held.accepted = true;
        });
        if (track == assignment.unexplained().number && judge.isUnsettled()) {
            meters.relearn();
            judge.test().relearn();
            judge.settle();
        }
    }

    @Override
    public void acceptAsNormal() {
        assignment.tracks.forEach(GridTrack::acceptAsNormal);
    }

    @Override
    public List<? extends ChangeTrack> tracks() {
        return assignment.tracks;
    }

    @Override
    public Evidence evidence() {
        return gravest.evidence();
    }

    @Override
    public Severity severity() {
        return gravest.severity();
    }

    @Override
    public Finding finding() {
        return gravest.finding();
    }

    @Override
    public void expectations(double[] expectedMw, double[] marginMw) {
        if (earlyEvidence == null) {
            judge.expectations(expectedMw, marginMw);
            quarantine.expectations(sample, estimation.estimator().names(), expectedMw, marginMw);
        }
    }

    @Override
    public void transfer(Fields fields) {
        judge.transfer(fields, meters::transfer);
        if (fields.version() > 1) {
            estimation.transfer(fields);
            quarantine.transfer(fields);
            assignment.transfer(fields);
        } else if (fields.isLoading()) {
            estimation.resume();
        }
    }
}
