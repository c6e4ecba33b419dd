package dev.tocsin.detectors.grid.glrt;

import dev.tocsin.detectors.Internal;
import java.util.Locale;
import org.apache.commons.math3.special.Gamma;

/** The shape of a GLRT on one group of residuals: all that its thresholds depend on, but for the budget. Immutable. */
@Internal
public final class GlrtDesign {
    /** Which changes of the covariance count. */
    public enum Strategy {
        /** The best of the change points after which the determinant rose. */
        EARLY,
        /** The best change point, if the determinant rose after it. */
        LATE,
        /** Any change. */
        BILATERAL
    }

    private static final int LEARNING_SAMPLES = 20;
    private static final int TABULATED = 1024;

    final int size;
    final Strategy strategy;
    final ChangePointCandidates candidates;
    /** F(n) + n r log 2 for the n up to {@link #TABULATED}; the added term cancels in every mean. */
    private final double[] meanTerms = new double[TABULATED + 1];

    public GlrtDesign(int size, Strategy strategy, ChangePointCandidates candidates) {
        this.size = size;
        this.strategy = strategy;
        this.candidates = candidates;
        for (int n = size; n <= TABULATED; n++) {
            for (int i = 0; i < size; i++) {
                meanTerms[n] += n * (Gamma.digamma((n - i) / 2.0) - StrictMath.log(n / 2.0));
            }
        }
    }

    /** The samples that are taken before the first test. */
    int learningSamples() {
        return Math.max(LEARNING_SAMPLES, 3 * (size + 1));
    }

    /** The number of distinct entries of a covariance, and the degrees of freedom of the uncorrected statistic. */
    int entries() {
        return size * (size + 1) / 2;
    }

    /**
     * The mean of the statistic with no change, F(before + after) − F(before) − F(after), where
     * F(n) = n [Σ ψ((n − i)/2) − r log n]. The paper's (10) has a stray log 2 and the wrong sign on n log n.
     */
    public double mean(double before, double after) {
        return meanTerm(before + after) - meanTerm(before) - meanTerm(after);
    }

    private double meanTerm(double n) {
        return n <= TABULATED ? meanTerms[(int) n] : -entries() + (meanTerms[TABULATED] + entries()) * TABULATED / n;
    }

    @Override
    public String toString() {
        return size + "-" + strategy.name().toLowerCase(Locale.ROOT) + "-" + candidates.dense();
    }
}
