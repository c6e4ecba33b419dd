package dev.tocsin.detectors.water.learned.fit;

import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.water.Relation;
import dev.tocsin.detectors.water.learned.RelationLevels;
import java.util.BitSet;
import java.util.stream.IntStream;

/** A relation, and its residual at every row of the history when it was fitted without that row's fold. */
final class ResidualHistory {
    final Relation relation;

    private final TrainingSet survey;
    private final BitSet foldStarts;
    private final float[] fixed;
    private final float[] deviations;
    private final BitSet sure = new BitSet();

    ResidualHistory(TrainingSet survey, Relation relation, BitSet foldStarts) {
        this.survey = survey;
        this.relation = relation;
        this.foldStarts = foldStarts;
        this.fixed = new float[survey.times.length];
        this.deviations = new float[survey.times.length];
    }

    void set(int row, double z, double deviation, boolean isSure) {
        fixed[row] = (float) z;
        deviations[row] = (float) Math.max(Float.MIN_NORMAL, Math.min(deviation, Float.MAX_VALUE));
        sure.set(row, isSure);
    }

    /** The residuals against a fixed level, in standard deviations. */
    float[] fixed() {
        return fixed;
    }

    /** The same against a level that is followed as {@link RelationLevels} does it, but never held. */
    float[] followed() {
        float[] z = new float[fixed.length];
        double period = (double) Micros.of(survey.period);
        double step = RelationLevels.keptAfter(1);
        double level = 0;
        double weight = 0;
        for (int row = 0; row < z.length; row++) {
            if (foldStarts.get(row) || survey.times[row] <= survey.times[row - 1]) {
                weight = 0;
            } else {
                weight *= survey.follows[row]
                        ? step
                        : RelationLevels.keptAfter((double) (survey.times[row] - survey.times[row - 1]) / period);
            }
            double error = (double) fixed[row] * deviations[row] - level;
            boolean known =
                    weight >= RelationLevels.LEAST_WEIGHT && !Double.isNaN(survey.readings[row][relation.channel()]);
            z[row] = known ? (float) (error / deviations[row]) : 0;
            if (sure.get(row)) {
                level += error / ++weight;
            }
        }
        return z;
    }

    /** Residuals in the standard deviations of the same relation with its noise multiplied by a factor of at most 1. */
    float[] rescaled(float[] z, double factor) {
        float[] scaled = new float[z.length];
        for (int row = 0; row < z.length; row++) {
            double deviation =
                    sure.get(row) ? Math.max(factor * deviations[row], relation.leastNoise()) : deviations[row];
            scaled[row] = (float) (z[row] * (deviations[row] / deviation));
        }
        return scaled;
    }

    /** A residual in the channel's unit. */
    double error(float[] z, int row) {
        return (double) z[row] * deviations[row];
    }

    /** How far from zero the level of the {@code followed} residuals stays in this share of the rows. */
    double levelQuantile(float[] followed, double share) {
        double[] sizes = sure.stream()
                .filter(row -> followed[row] != 0)
                .mapToDouble(row -> Math.abs(error(fixed, row) - error(followed, row)))
                .sorted()
                .toArray();
        return sizes.length == 0 ? 0 : sizes[(int) (share * (sizes.length - 1))];
    }

    /** The mean squared error of the rows that are not odd. */
    double meanSquare(float[] z, BitSet odd) {
        return IntStream.range(0, z.length)
                .filter(row -> sure.get(row) && !odd.get(row))
                .mapToDouble(row -> error(z, row) * error(z, row))
                .average()
                .orElse(0);
    }
}
