package dev.tocsin.detectors.grid.glrt;

import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.state.Pages;
import org.apache.commons.math3.random.RandomGenerator;
import org.apache.commons.math3.random.Well512a;

/** A GLRT on one group of simulated white noise. The generator gives the same numbers on every Java version. */
@Internal
public final class GlrtRun {
    private final GlrtDesign design;
    private final CovarianceScan scan;
    private final RandomGenerator random;
    private final double[] noise;

    public GlrtRun(GlrtDesign design, long seed) {
        this.design = design;
        scan = new CovarianceScan(design, new Pages().doubles(CovarianceScan.length(design)));
        random = new Well512a(seed);
        noise = new double[design.size];
    }

    /** Starts a new run and takes its learning samples. */
    public void start() {
        scan.clear();
        for (int i = 0; i < design.learningSamples(); i++) {
            add(1);
        }
    }

    /** The statistic after one more sample with this standard deviation. */
    public double next(double deviation) {
        add(deviation);
        return scan.statistic();
    }

    public int count() {
        return (int) scan.count();
    }

    private void add(double deviation) {
        for (int i = 0; i < noise.length; i++) {
            noise[i] = deviation * random.nextGaussian();
        }
        scan.add(noise);
    }
}
