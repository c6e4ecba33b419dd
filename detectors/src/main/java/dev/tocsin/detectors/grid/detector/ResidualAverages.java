package dev.tocsin.detectors.grid.detector;

import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.grid.residual.ResidualSpace;
import dev.tocsin.detectors.grid.residual.Residuals;
import dev.tocsin.detectors.state.Fields;
import dev.tocsin.detectors.state.PagedFloats;
import dev.tocsin.detectors.state.Pages;

/**
 * Each meter's normalised residual since the last alarm: its latest value, and a quick and a slow exponentially
 * weighted mean of it and of its square. An alarm is explained from the one that best suits its run.
 */
@Internal
public final class ResidualAverages {
    /** How far back a mean looks. */
    public enum Span {
        LATEST(1, -1),
        QUICK(1 / 4.0, 0),
        SLOW(1 / 24.0, 2);

        private final double rate;
        private final int field;

        Span(double rate, int field) {
            this.rate = rate;
            this.field = field;
        }

        static Span forRun(int run) {
            return run == 1 ? LATEST : run <= 12 ? QUICK : SLOW;
        }

        /** The weight that the latest so many samples have in the mean. */
        public double gain(double samples) {
            return 1 - Math.pow(1 - rate, samples);
        }

        /** The run for which this mean is the best test of a shift. */
        public double bestRun() {
            return 1.25 / rate;
        }
    }

    private static final int WIDTH = 4;
    private static final int LONGEST = 10_000;

    private final PagedFloats means;
    private int samples;
    private double[] latest = new double[0];
    private double quickEnergy;
    private double slowEnergy;

    ResidualAverages(Pages pages, int meters) {
        means = pages.floats(meters * WIDTH);
    }

    public void add(ResidualSpace space, Residuals residuals, TestStep step) {
        samples = step.restarting ? 1 : Math.min(LONGEST, samples + 1);
        latest = residuals.normalised;
        quickEnergy = 0;
        slowEnergy = 0;
        for (int meter : space.meters()) {
            double value = residuals.normalised[meter];

            double quick = blend(meter * WIDTH + Span.QUICK.field, Span.QUICK.rate, value);
            double slow = blend(meter * WIDTH + Span.SLOW.field, Span.SLOW.rate, value);
            quick = residuals.beyondSlack(meter, quick);
            slow = residuals.beyondSlack(meter, slow);
            quickEnergy += residuals.weights[meter] * quick * quick;
            slowEnergy += residuals.weights[meter] * slow * slow;
        }
    }

    private double blend(int at, double rate, double value) {
        double kept = samples == 1 ? 0 : 1 - rate;
        double mean = kept * means.get(at) + rate * value;
        means.set(at, mean);
        means.set(at + 1, kept * means.get(at + 1) + rate * value * value);
        return mean;
    }

    public int samples() {
        return samples;
    }

    double mean(int meter, Span span) {
        return span == Span.LATEST ? latest[meter] : means.get(meter * WIDTH + span.field);
    }

    /** What the mean square holds beyond that of a normal residual. */
    double excessSquare(int meter, Span span) {
        double square =
                span == Span.LATEST ? mean(meter, span) * mean(meter, span) : means.get(meter * WIDTH + span.field + 1);
        return square - span.gain(samples);
    }

    /** The variance of a mean when nothing is wrong. */
    public double variance(Span span) {
        return span.rate / (2 - span.rate) * span.gain(2.0 * samples);
    }

    /** The sum of the squared quick or slow means, each weighted as in Q, right after {@link #add}. */
    public double energy(Span span) {
        return span == Span.QUICK ? quickEnergy : slowEnergy;
    }

    void transfer(Fields fields) {
        samples = fields.of(samples);
    }
}
