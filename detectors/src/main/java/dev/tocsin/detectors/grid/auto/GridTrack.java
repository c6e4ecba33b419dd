package dev.tocsin.detectors.grid.auto;

import dev.tocsin.detectors.ChangeTrack;
import dev.tocsin.detectors.Evidence;
import dev.tocsin.detectors.Finding;
import dev.tocsin.detectors.Severity;
import dev.tocsin.detectors.Verdict;
import dev.tocsin.detectors.state.Fields;
import org.jspecify.annotations.Nullable;

/** One incident's worth of a grid: some faults that are set aside, the alarms of the tests on the rest, or both. */
final class GridTrack implements ChangeTrack {
    /** The subject of a track that was never used, and of one that names no meter. */
    static final int UNKNOWN = -1;

    static final int WHOLE_GRID = -2;

    private final AutoGridDetector detector;
    final int number;

    /** What its latest incident was about: see {@link TrackAssignment#subjectOf}. */
    int subject = UNKNOWN;
    /** The number of the sample at which it was last given an alarm. */
    long assignedAt;

    // Of the latest sample, and not state.
    Verdict verdict = Verdict.LEARNING;
    boolean supersedes;
    /** The fault that speaks for it; null if the tests on the rest do. */
    @Nullable
    QuarantinedFault speaker;

    GridTrack(AutoGridDetector detector, int number) {
        this.detector = detector;
        this.number = number;
    }

    @Override
    public Verdict verdict() {
        return verdict;
    }

    @Override
    public Evidence evidence() {
        return speaker == null ? detector.gridEvidence() : speaker.evidence();
    }

    @Override
    public Severity severity() {
        return speaker == null ? detector.gridSeverity() : speaker.severity();
    }

    @Override
    public Finding finding() {
        return speaker == null ? detector.gridFinding() : detector.findingOf(speaker);
    }

    @Override
    public boolean supersedes() {
        return supersedes;
    }

    @Override
    public void acceptAsNormal() {
        detector.accept(number);
    }

    void transfer(Fields fields) {
        subject = fields.of(subject);
        if (subject != UNKNOWN) {
            assignedAt = fields.of(assignedAt);
        }
    }
}
