package dev.tocsin.detectors.water.physical;

import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.water.Matrix;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.apache.commons.math3.primes.Primes;
import org.apache.commons.numbers.gamma.Erfc;
import org.apache.commons.numbers.gamma.InverseErfc;

/**
 * The distribution function of correlated standard normal variables, by Genz's separation of variables ("Numerical
 * computation of multivariate normal probabilities") on randomly shifted Richtmyer points.
 *
 * <p>Each variable is drawn below its limit given those before it, so an estimate is a product of tail areas and keeps
 * its relative precision however small it is, provided that the least likely variable comes first. A singular matrix
 * is made regular by adding {@link #RIDGE} to its diagonal, as in remark 7 of Do, Fillatre and Nikiforov.
 */
@Internal
public final class MultivariateNormal {
    /** The number of independent estimates that the error is judged from. */
    static final int SHIFTS = 10;

    private static final double RIDGE = 1e-9;
    private static final double ROOT_TWO = Math.sqrt(2);

    private final double[][] root;

    /** Reads the lower triangle of a correlation matrix. */
    MultivariateNormal(double[][] correlation) {
        double[][] regular = new double[correlation.length][];
        for (int i = 0; i < regular.length; i++) {
            regular[i] = Arrays.copyOf(correlation[i], i + 1);
            regular[i][i] += RIDGE;
        }
        root = Matrix.cholesky(regular);
    }

    /** A mean and three times its standard error. */
    record Estimate(double value, double error) {
        static Estimate of(double[] independent) {
            double mean = Arrays.stream(independent).average().orElseThrow();
            // Relative deviations, because the square of a far tail underflows.
            double squares = Arrays.stream(independent)
                    .map(x -> mean == 0 ? 0 : (x / mean - 1) * (x / mean - 1))
                    .sum();
            return new Estimate(mean, 3 * mean * Math.sqrt(squares / (independent.length - 1) / independent.length));
        }
    }

    /** The probability that every variable is below its limit. */
    Estimate cdf(double[] limits, int points, long seed) {
        return Estimate.of(Arrays.stream(leadingCdfs(limits, points, seed))
                .mapToDouble(cdfs -> cdfs[limits.length - 1])
                .toArray());
    }

    /** For each shift and each i, an estimate from so many points that variables 0 to i are all below their limits. */
    double[][] leadingCdfs(double[] limits, int points, long seed) {
        int size = limits.length;
        double[] steps = new double[size];
        for (int i = 0, prime = 2; i < size; i++, prime = Primes.nextPrime(prime + 1)) {
            steps[i] = Math.sqrt(prime) % 1;
        }
        SplittableRandom random = new SplittableRandom(seed);
        double[][] cdfs = new double[SHIFTS][size];
        double[] drawn = new double[size];
        for (double[] sums : cdfs) {
            double[] shift = random.doubles(size).toArray();
            for (int point = 0; point < points; point++) {
                double product = 1;
                for (int i = 0; i < size && product > 0; i++) {
                    double area = cdf((limits[i] - Matrix.dot(root[i], 0, drawn, 0, i)) / root[i][i]);
                    product *= area;
                    sums[i] += product / points;
                    double position = shift[i] + point * steps[i];
                    double folded = Math.abs(2 * (position - Math.floor(position)) - 1);
                    drawn[i] = quantile(Math.max(Double.MIN_NORMAL, Math.min(folded * area, 1 - 1e-16)));
                }
            }
        }
        return cdfs;
    }

    /** Φ, with full relative precision in the lower tail. */
    public static double cdf(double x) {
        return Erfc.value(-x / ROOT_TWO) / 2;
    }

    static double quantile(double probability) {
        return -ROOT_TWO * InverseErfc.value(2 * probability);
    }
}
