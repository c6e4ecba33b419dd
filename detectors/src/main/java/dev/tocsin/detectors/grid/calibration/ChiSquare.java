package dev.tocsin.detectors.grid.calibration;

import dev.tocsin.detectors.Internal;
import org.apache.commons.math3.special.Gamma;

/** The upper tail of the χ² law, central or not. */
@Internal
public final class ChiSquare {
    private ChiSquare() {}

    public static double tail(double degrees, double x) {
        return x <= 0 ? 1 : Gamma.regularizedGammaQ(degrees / 2, x / 2);
    }

    /** A Poisson mixture of central tails, each from the one before it. */
    public static double tail(double degrees, double noncentrality, double x) {
        if (x <= 0 || noncentrality == 0) {
            return tail(degrees, x);
        }
        double mean = noncentrality / 2;
        double reach = 10 * Math.sqrt(mean) + 20;
        int first = (int) Math.max(0, mean - reach);
        double central = tail(degrees + 2.0 * first, x);
        double sum = 0;
        for (int j = first; j <= mean + reach; j++) {
            sum += poisson(mean, j) * central;
            central += poisson(x / 2, degrees / 2 + j);
        }
        return Math.min(1, sum);
    }

    private static double poisson(double mean, double count) {
        return Math.exp(count * Math.log(mean) - mean - Gamma.logGamma(count + 1));
    }
}
