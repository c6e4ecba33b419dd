package dev.tocsin.detectors.water.learned;

import dev.tocsin.detectors.water.Relation;

/** Whether a suspect's relation is still off although it raises no alarm of its own, and how soon drift could explain it. */
final class FaultPersistence {
    /** A jump is less like drift than a slide is, so it waits this many times as long to become the new normal. */
    private static final double JUMP_PATIENCE = 4;
    /** An error of this many times the limit for one sample is plain to see, and so is its end. */
    private static final double PLAIN = 2;

    private final RelationModel model;
    private final RelationTests tests;
    private final RelationLevels levels;
    private final Suspects suspects;

    FaultPersistence(RelationModel model, RelationTests tests, RelationLevels levels, Suspects suspects) {
        this.model = model;
        this.tests = tests;
        this.levels = levels;
        this.suspects = suspects;
    }

    boolean isPlain(int relation) {
        return Math.abs(tests.residuals.z[relation]) >= PLAIN * limit(relation, 0);
    }

    /** The track is that of the relation's own channel. It is {@code faint} if no plain error is left in its windows. */
    boolean persists(int relation, int track, boolean faint) {
        if (isStillDisplaced(relation)) {
            return true;
        }
        if (suspects.othersBreak(model.predictors.get(relation), track)) {
            return tests.alarms(relation) && isBeyondOtherFaults(relation);
        }
        // A faint fault hovers about its limit, so it lasts until its long window is as low as in a typical block.
        return faint && !relation(relation).drifts() && tests.longScore(relation) >= 0;
    }

    /** Once a drifting channel has jumped, only its distance from the held level shows that it has not jumped back. */
    private boolean isStillDisplaced(int relation) {
        double jump = suspects.jump(relation(relation).channel());
        return jump != 0 && relation(relation).terms().isEmpty() && tests.residuals.z[relation] / jump > 0.5;
    }

    /** A relation that another fault breaks too holds this one open until it is as it was before. */
    private boolean isBeyondOtherFaults(int relation) {
        double own = tests.residuals.z[relation] - levels.inherited(relation) / tests.residuals.deviations[relation];
        return Math.abs(own) >= limit(relation, 0);
    }

    /**
     * The periods that drift would need to explain a residual; infinite for a fixed relation. A level can drift by its
     * limit within its memory, and so by several limits in as many memories.
     */
    double driftPeriods(int relation) {
        if (!relation(relation).drifts()) {
            return Double.POSITIVE_INFINITY;
        }
        double sigmas = Math.max(
                Math.abs(tests.residuals.z[relation]),
                Math.abs(levels.recentError(relation)) / tests.residuals.deviations[relation]);
        return RelationLevels.MEMORY
                * Math.max(1, sigmas / limit(relation, Relation.WINDOWS - 1))
                * (suspects.jump(relation(relation).channel()) != 0 ? JUMP_PATIENCE : 1);
    }

    private double limit(int relation, int window) {
        return relation(relation).tails().get(window).limit(model.threshold);
    }

    private Relation relation(int relation) {
        return model.predictors.get(relation).relation;
    }
}
