package dev.tocsin.detectors.grid.residual;

import dev.tocsin.detectors.InputException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;

/** Learns a {@link ResidualCovariance} from samples, by a pivoted Cholesky factorisation that forms no m × m matrix. */
final class CovarianceFit {
    /** A residual whose variance the others explain up to this share adds no dimension: the rest is rounding. */
    private static final double EXPLAINED = 1e-3;
    /** A critical meter's residual is zero but for rounding, so no deviation counts as under this share of a large one. */
    private static final double LEAST_DEVIATION_SHARE = 0.01;

    private static final double LEAST_DEVIATION_MW = 1e-6;
    private static final double LARGEST_MW = 1e12;
    private static final int MOST_RANK = 400;
    private static final int MOST_FACTOR_ENTRIES = 400_000;

    private final List<String> names = new ArrayList<>();
    /** For each meter, its values, standardised once the constructor is done. */
    private final List<double[]> columns = new ArrayList<>();

    private final int samples;
    private final double[] means;
    private final double[] deviations;

    CovarianceFit(List<String> allNames, List<double[]> rows) {
        samples = rows.size();
        if (samples < ResidualCovariance.LEAST_SAMPLES) {
            throw new InputException("learning a covariance takes at least " + ResidualCovariance.LEAST_SAMPLES
                    + " samples, and there are " + samples);
        }
        IntStream.range(0, allNames.size())
                .boxed()
                .sorted(Comparator.comparing(allNames::get))
                .forEach(at -> {
                    double[] column = rows.stream()
                            .mapToDouble(row -> Math.max(-LARGEST_MW, Math.min(LARGEST_MW, row[at])))
                            .toArray();
                    if (2 * present(column).length >= samples) {
                        names.add(allNames.get(at));
                        columns.add(column);
                    }
                });
        means = columns.stream().mapToDouble(column -> mean(present(column))).toArray();
        deviations = columns.stream()
                .mapToDouble(column -> Math.sqrt(StatUtils.variance(present(column))))
                .toArray();
        double large = Arrays.stream(deviations)
                .sorted()
                .skip(deviations.length * 9L / 10)
                .findFirst()
                .orElse(0);
        for (int meter = 0; meter < deviations.length; meter++) {
            deviations[meter] =
                    Math.max(deviations[meter], Math.max(LEAST_DEVIATION_SHARE * large, LEAST_DEVIATION_MW));
            double[] column = columns.get(meter);
            for (int row = 0; row < samples; row++) {
                column[row] = (column[row] - means[meter]) / deviations[meter];
            }
        }
    }

    ResidualCovariance result() {
        List<double[]> factor = factor();
        List<ResidualCovariance.Meter> meters = IntStream.range(0, names.size())
                .mapToObj(meter -> new ResidualCovariance.Meter(
                        names.get(meter),
                        means[meter],
                        deviations[meter],
                        factor.stream().map(column -> column[meter]).toList()))
                .toList();
        return new ResidualCovariance(meters, new ResidualCovariance.History(samples, degrees(), autocorrelation()));
    }

    /** The columns of F, from the samples with no gap; none if they are fewer than twice the rank. */
    private List<double[]> factor() {
        int[] complete = IntStream.range(0, samples)
                .filter(row -> columns.stream().noneMatch(column -> Double.isNaN(column[row])))
                .toArray();
        if (complete.length < Math.max(ResidualCovariance.LEAST_SAMPLES, samples * 3 / 4)) {
            return List.of();
        }
        double scale = 1 / Math.sqrt(complete.length - 1);
        List<double[]> rest = columns.stream()
                .map(column -> Arrays.stream(complete)
                        .mapToDouble(row -> column[row] * scale)
                        .toArray())
                .toList();
        int most = Math.min(Math.min(complete.length / 2, MOST_RANK), MOST_FACTOR_ENTRIES / Math.max(1, rest.size()));
        List<double[]> factor = new ArrayList<>();
        while (true) {
            double[] variances =
                    rest.stream().mapToDouble(column -> dot(column, column)).toArray();
            int pivot = IntStream.range(0, variances.length)
                    .reduce((a, b) -> variances[b] > variances[a] ? b : a)
                    .orElse(-1);
            if (pivot < 0 || variances[pivot] < EXPLAINED) {
                return List.copyOf(factor);
            } else if (factor.size() == most) {
                return List.of();
            }
            double length = Math.sqrt(variances[pivot]);
            double[] direction =
                    Arrays.stream(rest.get(pivot)).map(value -> value / length).toArray();
            double[] loadings =
                    rest.stream().mapToDouble(column -> dot(column, direction)).toArray();
            for (int meter = 0; meter < loadings.length; meter++) {
                double[] column = rest.get(meter);
                for (int row = 0; row < column.length; row++) {
                    column[row] -= loadings[meter] * direction[row];
                }
            }
            factor.add(loadings);
        }
    }

    /** Satterthwaite's: 2 mean² / variance. */
    private double degrees() {
        double[] meanSquares = present(IntStream.range(0, samples)
                .mapToDouble(row -> mean(present(columns.stream()
                        .mapToDouble(column -> column[row] * column[row])
                        .toArray())))
                .toArray());
        double degrees = 2 * Math.pow(mean(meanSquares), 2) / StatUtils.variance(meanSquares);
        return degrees >= 1 ? Math.min(degrees, names.size()) : 1;
    }

    private double autocorrelation() {
        double lagged = 0;
        double squares = Double.MIN_NORMAL;
        for (double[] column : columns) {
            for (int row = 1; row < samples; row++) {
                if (!Double.isNaN(column[row] + column[row - 1])) {
                    lagged += column[row] * column[row - 1];
                    squares += (column[row] * column[row] + column[row - 1] * column[row - 1]) / 2;
                }
            }
        }
        return Math.max(-1, Math.min(1, lagged / squares));
    }

    private static double[] present(double[] values) {
        return Arrays.stream(values).filter(value -> !Double.isNaN(value)).toArray();
    }

    private static double mean(double[] values) {
        return Arrays.stream(values).average().orElse(Double.NaN);
    }

    static double dot(double[] a, double[] b) {
        double sum = 0;
        for (int i = 0; i < a.length; i++) {
            sum += a[i] * b[i];
        }
        return sum;
    }
}
