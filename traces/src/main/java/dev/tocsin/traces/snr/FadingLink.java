package dev.tocsin.traces.snr;

import dev.tocsin.detectors.Micros;
import java.util.SplittableRandom;

/**
 * One link's frames. They come in bursts at random times. Their SNR is the link's own level plus slow shadowing, Rician
 * multipath fading, the dips of people who walk by, and the receiver's error of measurement.
 */
final class FadingLink {
    private static final double LOWEST_LEVEL_DB = 30;
    private static final double HIGHEST_LEVEL_DB = 40;
    private static final double ERROR_DB = 0.7;
    private static final double SHADOWING_SECONDS = 20;
    private static final double COHERENCE_SECONDS = 0.1;
    private static final double SHARE_IN_BURST = 0.5;

    /** The gap inside a burst, as a share of the mean gap. */
    private static final double BURST_GAP = 0.05;

    /** How much the surroundings move. */
    enum Fading {
        STILL(0.3, 23, Double.POSITIVE_INFINITY),
        INDOOR(1, 15, Double.POSITIVE_INFINITY),
        CROWDED(1.5, 10, 40);

        private final double shadowingDb;

        /** The Rician K factor: the power of the direct path over that of the scattered ones. */
        private final double directOverScatteredDb;

        private final double secondsBetweenPassers;

        Fading(double shadowingDb, double directOverScatteredDb, double secondsBetweenPassers) {
            this.shadowingDb = shadowingDb;
            this.directOverScatteredDb = directOverScatteredDb;
            this.secondsBetweenPassers = secondsBetweenPassers;
        }
    }

    private final String key;
    private final Fading fading;
    private final Jammer jammer;
    private final double meanGapMicros;
    private final SplittableRandom random;
    private final double levelDb;
    private final double scatter;

    private long timeMicros;
    private double snrDb;

    // Three Gauss-Markov processes of unit variance.
    private double shadowing;
    private double inPhase;
    private double quadrature;

    private double passerInSeconds;
    private double passerSeconds;
    private double passerDb;

    FadingLink(
            String key, Fading fading, Jammer jammer, long meanGapMicros, long startMicros, SplittableRandom random) {
        this.key = key;
        this.fading = fading;
        this.jammer = jammer;
        this.meanGapMicros = (double) meanGapMicros;
        this.random = random;
        this.levelDb = random.nextDouble(LOWEST_LEVEL_DB, HIGHEST_LEVEL_DB);
        this.scatter = StrictMath.pow(10, -fading.directOverScatteredDb / 20) / Math.sqrt(2);
        this.timeMicros = startMicros;
        nextPasser();
        evolve(Double.POSITIVE_INFINITY);
        measure();
    }

    String key() {
        return key;
    }

    long timeMicros() {
        return timeMicros;
    }

    /** The current frame's SNR in whole dB, as radios report it. Below zero the frame is lost. */
    double snrDb() {
        return snrDb;
    }

    /** Moves on to the next frame. */
    void advance() {
        double betweenBursts = (1 - SHARE_IN_BURST * BURST_GAP) / (1 - SHARE_IN_BURST);
        double gap = random.nextDouble() < SHARE_IN_BURST ? BURST_GAP : betweenBursts * random.nextExponential();
        long gapMicros = Math.round(gap * meanGapMicros);
        timeMicros += gapMicros;
        passerInSeconds -= Micros.toSeconds(gapMicros);
        if (passerInSeconds < -passerSeconds) {
            nextPasser();
        }
        evolve(Micros.toSeconds(gapMicros));
        measure();
    }

    private void nextPasser() {
        passerInSeconds = fading.secondsBetweenPassers * (random.nextExponential() + Double.MIN_NORMAL);
        passerSeconds = random.nextDouble(0.5, 2);
        passerDb = random.nextDouble(3, 10);
    }

    private void evolve(double seconds) {
        shadowing = step(shadowing, seconds / SHADOWING_SECONDS);
        inPhase = step(inPhase, seconds / COHERENCE_SECONDS);
        quadrature = step(quadrature, seconds / COHERENCE_SECONDS);
    }

    private double step(double value, double timeConstants) {
        double kept = StrictMath.exp(-timeConstants);
        return kept * value + Math.sqrt(1 - kept * kept) * random.nextGaussian();
    }

    private void measure() {
        double multipath = 20 * StrictMath.log10(StrictMath.hypot(1 + scatter * inPhase, scatter * quadrature));
        double passer = passerInSeconds < 0 ? passerDb * StrictMath.sin(Math.PI * passerInSeconds / passerSeconds) : 0;
        double clean = levelDb + fading.shadowingDb * shadowing + multipath + passer + ERROR_DB * random.nextGaussian();
        // Adding zero turns a rounded -0 into 0.
        snrDb = Math.rint(clean - jammer.lossDb(timeMicros, random)) + 0.0;
    }
}
