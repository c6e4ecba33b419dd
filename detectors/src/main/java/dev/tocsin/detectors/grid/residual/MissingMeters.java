package dev.tocsin.detectors.grid.residual;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Takes the meters that a sample lacks, and any {@link Fault} that is set aside, out of a {@link ResidualSpace} without
 * factorising again. Each is a direction d in which the readings may be off by any amount. With D those directions, K
 * becomes K − K D (Dᵀ K D)⁺ Dᵀ K = K − Σ b bᵀ, which costs one sparse solve for each. The vectors b are kept until the
 * directions change, and depend on nothing else.
 */
final class MissingMeters {
    /** A direction that is independent of those before it. */
    private static final class Gap {
        final int[] meters = new int[Fault.TERMS];
        final double[] entries = new double[Fault.TERMS];
        final double[] vector;
        int terms;
        /** Its place among the faults, or {@link Fault#NONE} for a missing meter. */
        int fault;
        /** dᵀ b. */
        double length;
        /** How far along d the readings are off, once {@link #solve} has run. */
        double size;

        double spare;

        Gap(int capacity) {
            vector = new double[capacity];
        }

        double times(double[] other) {
            double sum = 0;
            for (int term = 0; term < terms; term++) {
                sum += entries[term] * other[meters[term]];
            }
            return sum;
        }

        void addTo(double[] other, double factor) {
            for (int term = 0; term < terms; term++) {
                other[meters[term]] += factor * entries[term];
            }
        }
    }

    private final double[] unit;
    private final BitSet missing = new BitSet();
    private final BitSet prepared = new BitSet();
    private final List<Gap> gaps = new ArrayList<>();
    private List<Fault> preparedFaults = List.of();
    private @Nullable ResidualSpace preparedFor;
    private int count;

    MissingMeters(int size) {
        unit = new double[size];
    }

    /** Finds the gaps in the readings, and returns how many degrees of freedom they and the faults cost. */
    int find(ResidualSpace space, Residuals residuals) {
        missing.clear();
        for (int meter : space.meters()) {
            if (Double.isNaN(residuals.readings[meter])) {
                missing.set(meter);
            }
        }
        if (!space.equals(preparedFor) || !missing.equals(prepared) || !residuals.setAside.equals(preparedFaults)) {
            preparedFor = space;
            preparedFaults = residuals.setAside;
            prepared.clear();
            prepared.or(missing);
            count = 0;
            for (int meter = missing.nextSetBit(0); meter >= 0; meter = missing.nextSetBit(meter + 1)) {
                Gap gap = next(Fault.NONE);
                gap.meters[0] = meter;
                gap.entries[gap.terms++] = 1;
                keepIfIndependent(space, gap, residuals.scratch);
            }
            for (int fault = 0; space instanceof StateEstimator estimator && fault < preparedFaults.size(); fault++) {
                Gap gap = next(fault);
                for (int term = 0; term < Fault.TERMS; term++) {
                    int meter = preparedFaults.get(fault).meterOf(term);
                    if (estimator.has(meter)) {
                        gap.meters[gap.terms] = meter;
                        gap.entries[gap.terms++] = Fault.signOf(term) / estimator.noiseMw(meter);
                    }
                }
                keepIfIndependent(space, gap, residuals.scratch);
            }
        }
        return count;
    }

    private Gap next(int fault) {
        if (count == gaps.size()) {
            gaps.add(new Gap(unit.length));
        }
        Gap gap = gaps.get(count);
        gap.terms = 0;
        gap.fault = fault;
        return gap;
    }

    private void keepIfIndependent(ResidualSpace space, Gap gap, double[] scratch) {
        gap.addTo(unit, 1);
        space.weigh(unit, gap.vector, scratch);
        double alone = Math.max(gap.times(unit), gap.times(gap.vector));
        for (int term = 0; term < gap.terms; term++) {
            unit[gap.meters[term]] = 0;
        }
        remove(space, gap.vector);
        double left = gap.times(gap.vector);
        if (left > ResidualSpace.CRITICAL * alone && count < space.degrees()) {
            double scale = 1 / Math.sqrt(left);
            for (int meter : space.meters()) {
                gap.vector[meter] *= scale;
            }
            gap.length = gap.times(gap.vector);
            count++;
        }
    }

    /** Turns K u into the same product without the gaps, and returns what uᵀ K u loses by it. */
    double remove(ResidualSpace space, double[] weighed) {
        double lost = 0;
        int size = space.names().size();
        for (int i = 0; i < count; i++) {
            Gap gap = gaps.get(i);
            double[] vector = gap.vector;
            double along = gap.times(weighed) / gap.length;
            for (int meter = 0; meter < size; meter++) {
                weighed[meter] -= along * vector[meter];
            }
            gap.spare = along;
            lost += along * along;
        }
        return lost;
    }

    /** Right after {@link #remove}, the part of that loss which is the faults'. */
    double lostToFaults() {
        double lost = 0;
        for (int i = 0; i < count; i++) {
            Gap gap = gaps.get(i);
            lost += gap.fault == Fault.NONE ? 0 : gap.spare * gap.spare;
        }
        return lost;
    }

    /**
     * Right after {@link #remove}, works out how far u lay along each direction, and takes that out of u. Sets each
     * fault's size and its standard deviation, in MW; NaN for a fault that these meters cannot show.
     */
    void solve(double[] whitened, double[] faultMw, double[] faultDeviationMw) {
        Arrays.fill(faultMw, Double.NaN);
        for (int i = count - 1; i >= 0; i--) {
            Gap gap = gaps.get(i);
            double along = gap.spare;
            for (int later = i + 1; later < count; later++) {
                along -= gaps.get(later).size * gaps.get(later).times(gap.vector);
            }
            gap.size = along / gap.length;
            gap.addTo(whitened, -gap.size);
            if (gap.fault != Fault.NONE) {
                faultMw[gap.fault] = gap.size;
                faultDeviationMw[gap.fault] = deviation(i);
            }
        }
    }

    /** The root of a diagonal entry of (Dᵀ K D)⁻¹, whose Cholesky factor is Dᵀ b. */
    private double deviation(int first) {
        double variance = 0;
        for (int i = first; i < count; i++) {
            Gap gap = gaps.get(i);
            double entry = i == first ? 1 : 0;
            for (int earlier = first; earlier < i; earlier++) {
                entry -= gaps.get(earlier).spare * gap.times(gaps.get(earlier).vector);
            }
            gap.spare = entry / gap.length;
            variance += gap.spare * gap.spare;
        }
        return Math.sqrt(variance);
    }

    /** What a meter's diagonal entry of K loses. */
    double lostBy(int meter) {
        double lost = 0;
        for (int i = 0; i < count; i++) {
            double entry = gaps.get(i).vector[meter];
            lost += entry * entry;
        }
        return lost;
    }
}
