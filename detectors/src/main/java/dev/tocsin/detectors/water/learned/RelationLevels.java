package dev.tocsin.detectors.water.learned;

import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.state.PagedDoubles;
import dev.tocsin.detectors.state.PagedFloats;
import dev.tocsin.detectors.state.Pages;
import dev.tocsin.detectors.water.Relation;
import dev.tocsin.detectors.water.SensorReader;
import java.util.List;

/**
 * The level that each relation's residual is tested against. It is the sum of an anchor, which moves only when a change
 * is taken as the new normal, and of an exponentially weighted mean, which is zero for a fixed relation and stays within
 * {@link Relation#drift} for the others. That bound is what shows a change too slow for the mean to notice.
 */
@Internal
public final class RelationLevels {
    /** The samples that a followed level rests on. It is part of what a model file means. */
    public static final int MEMORY = 16;

    /** A level that rests on less weight than this, at the start or after a gap, is not known. */
    public static final double LEAST_WEIGHT = 2;

    /** The samples that the noise of a changed relation is judged by. */
    private static final int NOTED = 4 * MEMORY;
    /** Stands in for the widening of a relation whose own channel was accepted as changed. */
    private static final float BLAMED = -1;

    private final List<Relation> relations;
    private final PagedDoubles anchors;
    private final PagedDoubles means;
    private final PagedFloats weights;
    /** The level that each residual has had lately, kept while a fault is open. */
    private final PagedDoubles recent;
    /** The variance about that level, beyond the usual. */
    private final PagedDoubles excesses;
    /** The samples that those two rest on. */
    private final PagedFloats noted;

    private final PagedFloats widenings;
    /** How far other faults had moved a residual when its own channel was blamed. */
    private final PagedFloats inherited;

    RelationLevels(List<Relation> relations, Pages pages) {
        this.relations = relations;
        this.anchors = pages.doubles(relations.size());
        this.means = pages.doubles(relations.size());
        this.weights = pages.floats(relations.size());
        this.recent = pages.doubles(relations.size());
        this.excesses = pages.doubles(relations.size());
        this.noted = pages.floats(relations.size());
        this.widenings = pages.floats(relations.size());
        this.inherited = pages.floats(relations.size());
    }

    /** The share of its weight that a level keeps over so many periods. */
    public static double keptAfter(double periods) {
        return StrictMath.pow(1 - 1.0 / MEMORY, periods);
    }

    double offset(int relation) {
        return anchors.get(relation) + means.get(relation);
    }

    /** How far the offset may be wrong. */
    double slack(int relation) {
        return weights.get(relation) < LEAST_WEIGHT ? relations.get(relation).drift() : 0;
    }

    /** How far the residual has lately been from its level, while a fault is open. */
    double recentError(int relation) {
        return recent.get(relation) - offset(relation);
    }

    void fade(int relation, double kept) {
        if (relations.get(relation).drifts()) {
            weights.set(relation, weights.get(relation) * kept);
        }
    }

    /** Takes a reading's distance from what the relation expected. */
    void follow(int relation, RelationResiduals residuals, double reading) {
        double drift = relations.get(relation).drift();
        if (drift > 0 && residuals.sure[relation]) {
            weights.set(relation, weights.get(relation) + 1);
            double mean = means.get(relation) + residuals.error(relation, reading) / weights.get(relation);
            means.set(relation, Math.max(-drift, Math.min(drift, mean)));
        }
    }

    /** Starts to note a residual afresh, because a fault that it involves has begun or ended. */
    void restartNotes(int relation) {
        noted.set(relation, 0);
    }

    /** Notes where a residual lies and how it varies, for the case that a change lasts. */
    void note(int relation, RelationResiduals residuals, double reading) {
        if (Double.isNaN(reading)) {
            return;
        }
        double level = SensorReader.bounded(offset(relation) + residuals.error(relation, reading));
        double count = Math.min(noted.get(relation) + 1, NOTED);
        double change = level - recent.get(relation);
        double usual = residuals.deviations[relation] - residuals.widening[relation];
        double excess = count == 1 ? 0 : change * change - usual * usual;
        noted.set(relation, count);
        recent.set(relation, count == 1 ? level : recent.get(relation) + change / Math.min(count, MEMORY));
        excesses.set(relation, count == 1 ? 0 : excesses.get(relation) + (excess - excesses.get(relation)) / count);
    }

    /** Remembers where a residual lay before its channel was blamed, if another fault had {@code broken} it already. */
    void inherit(int relation, boolean broken) {
        inherited.set(relation, broken ? recentError(relation) : 0);
    }

    double inherited(int relation) {
        return inherited.get(relation);
    }

    /**
     * Takes the recent level as normal. One that is followed is then found afresh about it.
     *
     * <p>An offset in a term that is squared does more than shift a residual, so the relation also keeps the noise that it
     * has gained. The {@code blamed} channel's own tests do not, so a stuck or replayed sensor goes on being reported.
     */
    void accept(int relation, boolean blamed) {
        if (noted.get(relation) > 0) {
            anchors.set(relation, recent.get(relation));
            means.set(relation, 0);
            weights.set(relation, 0);
            double gained = Math.sqrt(Math.max(0, excesses.get(relation)));
            widenings.set(relation, blamed ? BLAMED : relations.get(relation).drifts() ? 0 : gained);
        }
    }

    /** What is added to a relation's deviation since a change was accepted. */
    double widening(int relation) {
        return Math.max(0, widenings.get(relation));
    }

    /** How far a fixed relation of a blamed channel has been moved from the level of its history. */
    double accepted(int relation) {
        return widenings.get(relation) == BLAMED && !relations.get(relation).drifts() ? anchors.get(relation) : 0;
    }

    /** Goes back to the relation as it was fitted. */
    void restore(int relation) {
        anchors.set(relation, 0);
        weights.set(relation, 0);
        widenings.set(relation, 0);
    }
}
