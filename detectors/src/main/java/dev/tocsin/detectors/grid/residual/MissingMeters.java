package dev.tocsin.detectors.grid.residual;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Takes the meters that a sample lacks out of a {@link ResidualSpace} without factorising again. With M the missing
 * meters, K becomes K − K[:,M] K[M,M]⁺ K[M,:] = K − Σ b bᵀ, which costs one sparse solve for each of them. The vectors
 * b are kept until the missing meters change, and depend on nothing else.
 */
final class MissingMeters {
    private final double[] unit;
    private final BitSet missing = new BitSet();
    private final BitSet prepared = new BitSet();
    private final List<double[]> vectors = new ArrayList<>();
    private final int[] pivots;
    private @Nullable ResidualSpace preparedFor;
    private int count;

    MissingMeters(int size) {
        unit = new double[size];
        pivots = new int[size];
    }

    /** Finds the gaps in the readings, and returns how many degrees of freedom they cost. */
    int find(ResidualSpace space, Residuals residuals) {
        missing.clear();
        for (int meter : space.meters()) {
            if (Double.isNaN(residuals.readings[meter])) {
                missing.set(meter);
            }
        }
        if (!space.equals(preparedFor) || !missing.equals(prepared)) {
            preparedFor = space;
            prepared.clear();
            prepared.or(missing);
            count = 0;
            for (int meter = missing.nextSetBit(0); meter >= 0; meter = missing.nextSetBit(meter + 1)) {
                add(space, meter, residuals.scratch);
            }
        }
        return count;
    }

    private void add(ResidualSpace space, int gap, double[] scratch) {
        if (count == vectors.size()) {
            vectors.add(new double[unit.length]);
        }
        double[] vector = vectors.get(count);
        unit[gap] = 1;
        space.weigh(unit, vector, scratch);
        unit[gap] = 0;
        double alone = vector[gap];
        remove(space, vector);
        if (vector[gap] > ResidualSpace.CRITICAL * Math.max(1, alone) && count < space.degrees()) {
            double scale = 1 / Math.sqrt(vector[gap]);
            for (int meter : space.meters()) {
                vector[meter] *= scale;
            }
            pivots[count++] = gap;
        }
    }

    /** Turns K u into the same product without the missing meters, and returns what uᵀ K u loses by it. */
    double remove(ResidualSpace space, double[] weighed) {
        double lost = 0;
        int size = space.names().size();
        for (int i = 0; i < count; i++) {
            double[] vector = vectors.get(i);
            double along = weighed[pivots[i]] / vector[pivots[i]];
            for (int meter = 0; meter < size; meter++) {
                weighed[meter] -= along * vector[meter];
            }
            lost += along * along;
        }
        return lost;
    }

    /** What a meter's diagonal entry of K loses. */
    double lostBy(int meter) {
        double lost = 0;
        for (int i = 0; i < count; i++) {
            double entry = vectors.get(i)[meter];
            lost += entry * entry;
        }
        return lost;
    }
}
