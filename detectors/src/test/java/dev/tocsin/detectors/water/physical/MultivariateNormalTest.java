package dev.tocsin.detectors.water.physical;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.tocsin.detectors.water.physical.MultivariateNormal.Estimate;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MultivariateNormalTest {
    private static Estimate equicorrelated(int size, double correlation, double limit, long seed) {
        double[][] matrix = new double[size][size];
        for (int i = 0; i < size; i++) {
            Arrays.fill(matrix[i], correlation);
            matrix[i][i] = 1;
        }
        double[] limits = new double[size];
        Arrays.fill(limits, limit);
        return new MultivariateNormal(matrix).cdf(limits, 2000, seed);
    }

    @ParameterizedTest
    @ValueSource(doubles = {-0.99, -0.5, 0, 0.3, 0.99})
    void aQuadrantFollowsSheppardsFormula(double correlation) {
        assertThat(equicorrelated(2, correlation, 0, 1).value())
                .isCloseTo(0.25 + Math.asin(correlation) / (2 * Math.PI), within(1e-4));
    }

    /** With correlation ½, the orthant is the chance that one of n + 1 independent variables is the largest. */
    @ParameterizedTest
    @ValueSource(ints = {3, 10, 40})
    void theErrorEstimateCoversTheTruthAndIsSmall(int size) {
        Estimate estimate = equicorrelated(size, 0.5, 0, 1);
        assertThat(estimate.value()).isCloseTo(1.0 / (size + 1), within(estimate.error()));
        assertThat(estimate.error()).isPositive().isLessThan(0.05 * estimate.value());
    }

    @ParameterizedTest
    @ValueSource(doubles = {1, 1 - 1e-13})
    void copiesOfOneVariableActAsOne(double correlation) {
        assertThat(equicorrelated(20, correlation, 1, 1).value()).isCloseTo(0.8413447, within(1e-3));
    }

    /** The reference integrates over the common factor, on a fine grid. */
    @ParameterizedTest
    @CsvSource({"2, -8", "4, -6", "3, -20"})
    void theFarTailKeepsItsRelativePrecision(int size, double limit) {
        double correlation = 0.6;
        double reference = 0;
        for (double common = -38; common < 10; common += 0.01) {
            double each =
                    MultivariateNormal.cdf((limit - Math.sqrt(correlation) * common) / Math.sqrt(1 - correlation));
            reference += 0.01 * Math.exp(-common * common / 2) / Math.sqrt(2 * Math.PI) * Math.pow(each, size);
        }
        Estimate estimate = equicorrelated(size, correlation, limit, 1);
        assertThat(estimate.value()).isCloseTo(reference, withinPercentage(5));
    }

    @Test
    void theSeedDecidesTheEstimate() {
        assertThat(equicorrelated(5, 0.5, 1, 7))
                .isEqualTo(equicorrelated(5, 0.5, 1, 7))
                .isNotEqualTo(equicorrelated(5, 0.5, 1, 8));
    }
}
