package dev.tocsin.detectors.water.learned;

import dev.tocsin.detectors.ChangeTrack;
import dev.tocsin.detectors.Evidence;
import dev.tocsin.detectors.Finding;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Severity;
import dev.tocsin.detectors.Verdict;
import dev.tocsin.detectors.state.Fields;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** One fault of a plant: the channels that went wrong together, from their first alarm until all are back or accepted. */
final class FaultTrack implements ChangeTrack {
    private static final int MOST_NAMED = 5;

    private final int number;
    private final RelationModel model;
    private final RelationTests tests;
    private final RelationLevels levels;
    private final Suspects suspects;
    private final FaultPersistence persistence;
    private final RelationMessages messages;
    private final long periodMicros;

    private int members;
    /** The channel that was blamed first. */
    private int lead;

    /** Counts down from a plain alarm until that has left the windows. After that, what still alarms is faint. */
    private int untilFaint;

    private long openedMicros = Long.MIN_VALUE;

    // The outcome of the latest sample.
    private Verdict verdict = Verdict.NORMAL;
    private boolean replaced;
    private long timeMicros;
    /** In a fault's first sample, the relation that raised its alarm. */
    private int first = -1;

    private int top = -1;
    private int witness = -1;
    /** The periods that drift would need to explain what alarms; infinite if it cannot. */
    private double driftPeriods;

    FaultTrack(
            int number,
            RelationModel model,
            RelationTests tests,
            RelationLevels levels,
            Suspects suspects,
            RelationMessages messages) {
        this.number = number;
        this.model = model;
        this.tests = tests;
        this.levels = levels;
        this.suspects = suspects;
        this.persistence = new FaultPersistence(model, tests, levels, suspects);
        this.messages = messages;
        this.periodMicros = Micros.of(model.plant.period());
    }

    boolean isOpen() {
        return members > 0;
    }

    long openedMicros() {
        return openedMicros;
    }

    /** Starts on a sample. */
    void advance(long time) {
        timeMicros = time;
        replaced = false;
        first = -1;
    }

    /** Begins a fault. One in another channel than the last never carries on an incident that is still open. */
    void open(int channel) {
        replaced = openedMicros != Long.MIN_VALUE && suspects.lastTrack(channel) != number;
        if (replaced && !isOpen()) {
            suspects.forget(number);
        }
        lead = channel;
        openedMicros = timeMicros;
    }

    /** Takes the first alarm from the tests that raised it, in which no other fault has a part. */
    void blame(int channel, RelationTests source) {
        for (int relation = 0; relation < tests.scores.length; relation++) {
            RelationPredictor predictor = model.predictors.get(relation);
            if (!predictor.involves(channel) || Double.isNaN(source.reading(relation)) || relation == first) {
                continue;
            }
            if (channel == lead || suspects.othersBreak(predictor, number)) {
                tests.show(source, relation);
            }
            if (channel == lead
                    && source.alarms(relation)
                    && (first < 0 || source.scores[relation] > tests.scores[first])) {
                first = relation;
            }
        }
    }

    void add(int channel, double jump) {
        for (int relation = 0; relation < tests.scores.length; relation++) {
            if (channel(relation) == channel) {
                levels.inherit(relation, suspects.othersBreak(model.predictors.get(relation), number));
            }
        }
        suspects.add(channel, number, jump);
        members++;
        restartNotes(channel);
    }

    private void restartNotes(int channel) {
        for (int relation = 0; relation < tests.scores.length; relation++) {
            if (model.predictors.get(relation).involves(channel)) {
                levels.restartNotes(relation);
            }
        }
    }

    /** Judges its channels, and clears those that have been quiet for long enough. */
    void judge() {
        verdict = Verdict.NORMAL;
        top = -1;
        witness = -1;
        driftPeriods = 0;
        if (first >= 0) {
            alarm(first, lead);
            driftPeriods = persistence.driftPeriods(first);
        }
        for (int channel = 0; isOpen() && channel < model.names.size(); channel++) {
            if (suspects.track(channel) != number) {
                continue;
            }
            if (isOff(channel)) {
                suspects.renew(channel);
                verdict = top < 0 ? Verdict.UNSETTLED : Verdict.ALARM;
            } else if (suspects.countQuiet(channel)) {
                release(channel);
            } else {
                // A channel that may be on its way back is not taken as drifted along with the others.
                driftPeriods = Double.POSITIVE_INFINITY;
                if (untilFaint > 0) {
                    // A plain error has ended, and what it left in the windows would let mere noise alarm.
                    tests.forgetAround(channel);
                }
            }
        }
        boolean plain = top >= 0 && persistence.isPlain(top);
        untilFaint = plain ? MovingWindowTest.LONGEST : Math.max(0, untilFaint - 1);
    }

    /** A relation counts against a channel if it is the channel's own, or that of a clear channel which uses it. */
    private boolean isOff(int channel) {
        boolean off = first >= 0;
        for (int relation = 0; relation < tests.scores.length; relation++) {
            RelationPredictor predictor = model.predictors.get(relation);
            boolean own = predictor.channel == channel;
            boolean alarm = tests.alarms(relation)
                    && predictor.involves(channel)
                    && (own || !suspects.contains(predictor.channel))
                    && !suspects.othersBreak(predictor, number);
            if (alarm) {
                alarm(relation, channel);
            }
            if (alarm || (own && persistence.persists(relation, number, untilFaint == 0))) {
                off = true;
                driftPeriods = Math.max(driftPeriods, persistence.driftPeriods(relation));
            }
        }
        return off;
    }

    /** Notes a relation that alarms because of one of its channels. */
    private void alarm(int relation, int channel) {
        if (top < 0 || tests.scores[relation] > tests.scores[top]) {
            top = relation;
            witness = witness >= 0 && channel(witness) == lead ? witness : tests.witness(channel);
        }
        witness = channel == lead ? tests.witness(lead) : witness;
        witness = witness < 0 || Double.isNaN(tests.reading(witness)) ? top : witness;
        verdict = Verdict.ALARM;
    }

    private void release(int channel) {
        suspects.clear(channel);
        members--;
        tests.forgetAround(channel);
        restartNotes(channel);
    }

    @Override
    public Verdict verdict() {
        return verdict;
    }

    /** The highest score of an alarm. */
    double score() {
        return tests.scores[top];
    }

    @Override
    public Evidence evidence() {
        if (verdict == Verdict.ALARM) {
            return messages.evidence(tests, witness, score());
        }
        int own = tests.witness(lead);
        int shown = own < 0 || Double.isNaN(tests.reading(own)) ? tests.top() : own;
        return messages.evidence(tests, shown, tests.scores[shown]);
    }

    @Override
    public Severity severity() {
        return Severity.ofSigmas(tests.residuals.z[top]);
    }

    /** After its witness, it names its other channels, and then those whose relations only break along with them. */
    @Override
    public Finding finding() {
        List<Integer> others = IntStream.range(0, model.names.size())
                .filter(channel -> channel != channel(witness))
                .mapToObj(tests::witness)
                .filter(relation -> relation >= 0 && tests.alarms(relation) && belongs(relation))
                .sorted(Comparator.comparing((Integer relation) -> !suspects.contains(channel(relation)))
                        .thenComparingDouble(relation -> -tests.scores[relation]))
                .limit(MOST_NAMED - 1)
                .toList();
        return messages.finding(tests, witness, others, timeMicros - tests.onsetAge(top) * periodMicros);
    }

    private boolean belongs(int relation) {
        return suspects.track(channel(relation)) == number
                || !suspects.othersBreak(model.predictors.get(relation), number);
    }

    private int channel(int relation) {
        return model.predictors.get(relation).channel;
    }

    @Override
    public boolean supersedes() {
        return replaced;
    }

    @Override
    public boolean canBecomeNormal() {
        long lasted = timeMicros - openedMicros;
        return model.hasChosenTime
                || lasted >= model.lastingMicros
                || (double) lasted >= driftPeriods * (double) periodMicros;
    }

    /** Moves every relation that its channels break, but for those of a channel that is under another suspicion. */
    @Override
    public void acceptAsNormal() {
        for (int relation = 0; relation < tests.scores.length; relation++) {
            RelationPredictor predictor = model.predictors.get(relation);
            int owner = suspects.track(predictor.channel);
            if (owner == number || (owner == Suspects.NONE && suspects.breaks(predictor, number))) {
                levels.accept(relation, owner == number && !predictor.relation.usesLastValue());
            }
        }
        for (int channel = 0; channel < model.names.size(); channel++) {
            if (suspects.track(channel) == number) {
                release(channel);
            }
        }
    }

    void transfer(Fields fields) {
        members = fields.of(members);
        lead = fields.of(lead);
        untilFaint = fields.of(untilFaint);
        openedMicros = fields.of(openedMicros);
    }
}
