package dev.tocsin.traces.rate;

import dev.tocsin.detectors.Micros;
import org.apache.commons.math3.distribution.PoissonDistribution;
import org.apache.commons.math3.random.RandomGenerator;
import org.apache.commons.math3.random.Well512a;

/** The noise of one simulated link. Each link has its own generator, so adding links changes none of the others. */
final class LinkNoise {
    /** The shape of normal traffic. Except for Poisson counts, its variance is the dispersion times its level. */
    enum Traffic {
        GAUSSIAN,
        POISSON,
        /** Student's t with three degrees of freedom. */
        HEAVY_TAILED,
        /** First-order autoregressive. */
        AUTOCORRELATED,
        /** Gaussian, around a level that is half as high again at 14:00 UTC and half as high at 02:00. */
        DAILY
    }

    private static final double CORRELATION = 0.8;
    private static final long DAY = 86_400 * Micros.SECOND;
    private static final long PEAK = 14 * 3600 * Micros.SECOND;

    /** Above this many packets a sample, a rounded Gaussian cannot be told from a Poisson count. */
    private static final double LARGE_COUNT = 1e6;

    private final Traffic traffic;
    private final double dispersion;
    private final double intervalSeconds;
    private final RandomGenerator random;
    private double noise;

    LinkNoise(Traffic traffic, double dispersion, double intervalSeconds, long seed) {
        this.traffic = traffic;
        this.dispersion = dispersion;
        this.intervalSeconds = intervalSeconds;
        this.random = new Well512a(seed);
        this.noise = random.nextGaussian();
    }

    /** The normal level at this time, as a multiple of the mean. */
    double cycle(long timeMicros) {
        return traffic == Traffic.DAILY
                ? 1 + 0.5 * StrictMath.cos(2 * Math.PI * Math.floorMod(timeMicros - PEAK, DAY) / DAY)
                : 1;
    }

    /** The next rate around this level. */
    double next(double level) {
        if (traffic == Traffic.POISSON) {
            return count(level * intervalSeconds) / intervalSeconds;
        }
        double fresh = random.nextGaussian();
        noise = switch (traffic) {
            case HEAVY_TAILED -> fresh / StrictMath.sqrt(square() + square() + square());
            case AUTOCORRELATED -> CORRELATION * noise + Math.sqrt(1 - CORRELATION * CORRELATION) * fresh;
            default -> fresh;
        };
        double deviation = Math.sqrt(dispersion * level);
        return rounded(Math.max(0, level + deviation * noise), deviation);
    }

    private double count(double mean) {
        if (mean == 0 || mean > LARGE_COUNT) {
            return Math.rint(mean + Math.sqrt(mean) * random.nextGaussian());
        }
        return new PoissonDistribution(
                        random, mean, PoissonDistribution.DEFAULT_EPSILON, PoissonDistribution.DEFAULT_MAX_ITERATIONS)
                .sample();
    }

    private double square() {
        double normal = random.nextGaussian();
        return normal * normal;
    }

    /** Drops the decimals below a thousandth of the noise, which would only lengthen the file. */
    private static double rounded(double value, double deviation) {
        double scale = 1;
        while (scale * deviation < 1000 && scale < 1e15) {
            scale *= 10;
        }
        return Math.rint(value * scale) / scale;
    }
}
