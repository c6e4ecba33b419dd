package dev.tocsin.detectors.grid.auto;

import dev.tocsin.detectors.grid.detector.Diagnosis;
import dev.tocsin.detectors.grid.residual.Fault;
import dev.tocsin.detectors.state.Fields;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Decides which track, and so which incident, each alarm of the tests on the grid belongs to. */
final class TrackAssignment {
    private static final int TRACKS = 16;

    /** An attack on many meters shows a few at a time. What shows within so many samples is the same attack. */
    private static final int SAME_ATTACK = 3;
    /** So is an alarm that names no meter within this many, for the meter named first may have been only its loudest. */
    private static final int SAME_SPREAD = 16;

    /** While alarms go on unexplained, they are diagnosed again after this many samples, and then ever more rarely. */
    private static final int SOONEST_AGAIN = 4;

    private static final int LATEST_AGAIN = 16;

    final List<GridTrack> tracks;
    private final Quarantine quarantine;

    private long samples;
    /** The track of the alarms that no fault explains, and that of the latest fault. */
    private int unexplained;

    private int latest;
    private long diagnosedAt = -LATEST_AGAIN;
    private int lastSubject = GridTrack.UNKNOWN;

    TrackAssignment(IntFunction<GridTrack> track, Quarantine quarantine) {
        tracks = IntStream.range(0, TRACKS).mapToObj(track).toList();
        this.quarantine = quarantine;
    }

    /** A number for the first fault: its meter's, or one below {@link GridTrack#WHOLE_GRID} for a branch. */
    static int subjectOf(Diagnosis diagnosis) {
        if (diagnosis.faults().isEmpty()) {
            return GridTrack.WHOLE_GRID;
        }
        Fault first = diagnosis.faults().get(0);
        return first.isBranch() ? GridTrack.WHOLE_GRID - 1 - first.meter() : first.meter();
    }

    void tick() {
        samples++;
    }

    GridTrack unexplained() {
        return tracks.get(unexplained);
    }

    /** Whether a fault was found so lately that more may follow. */
    boolean isFresh() {
        GridTrack track = tracks.get(latest);
        return track.subject != GridTrack.UNKNOWN && samples - track.assignedAt <= SAME_ATTACK;
    }

    /** The track of an alarm that comes while the tests are settled. */
    GridTrack open(Diagnosis diagnosis) {
        int subject = subjectOf(diagnosis);
        GridTrack before = tracks.get(latest);
        boolean same = before.subject >= 0
                && subject >= GridTrack.WHOLE_GRID
                && samples - before.assignedAt <= (subject >= 0 ? SAME_ATTACK : SAME_SPREAD);
        GridTrack track = same ? before : fresh(subject, -1);
        track.assignedAt = samples;
        latest = track.number;
        unexplained = track.number;
        lastSubject = subject;
        diagnosedAt = samples;
        return track;
    }

    /** Whether a further alarm is to be diagnosed, which then counts as done. */
    boolean takesDiagnosis() {
        long lasted = samples - unexplained().assignedAt;
        boolean due = samples - diagnosedAt >= Math.max(SOONEST_AGAIN, Math.min(LATEST_AGAIN, lasted / SOONEST_AGAIN));
        diagnosedAt = due ? samples : diagnosedAt;
        return due;
    }

    /** The track for the faults of a further alarm, if they are a branch or were also those of the diagnosis before. */
    Optional<GridTrack> confirm(Diagnosis diagnosis) {
        int subject = subjectOf(diagnosis);
        boolean confirmed = subject < GridTrack.WHOLE_GRID || (subject >= 0 && subject == lastSubject);
        lastSubject = subject;
        if (!confirmed) {
            return Optional.empty();
        }
        GridTrack track = unexplained();
        if (track.subject == GridTrack.UNKNOWN) {
            track.subject = subject;
        } else if (track.subject != subject) {
            track = fresh(subject, unexplained);
        }
        track.assignedAt = samples;
        latest = track.number;
        return Optional.of(track);
    }

    /**
     * The track that this subject had last, whose incident may still be open; else the one that has been idle longest.
     * With none idle, the oldest incident gives way, and its faults stay set aside in silence.
     */
    private GridTrack fresh(int subject, int taken) {
        GridTrack track = tracks.stream()
                .filter(other -> other.number != taken)
                .min(Comparator.<GridTrack, Boolean>comparing(
                                other -> quarantine.on(other.number).findAny().isPresent())
                        .thenComparing(other -> other.subject != subject)
                        .thenComparingLong(other -> other.assignedAt))
                .orElseThrow();
        track.supersedes = track.subject != subject && track.subject != GridTrack.UNKNOWN;
        track.subject = subject;
        quarantine.on(track.number).toList().forEach(fault -> fault.track = QuarantinedFault.SILENT);
        return track;
    }

    void transfer(Fields fields) {
        samples = fields.of(samples);
        unexplained = fields.of((byte) unexplained);
        latest = fields.of((byte) latest);
        diagnosedAt = fields.of(diagnosedAt);
        lastSubject = fields.of(lastSubject);
        tracks.forEach(track -> track.transfer(fields));
    }
}
