package dev.tocsin.detectors.grid;

import dev.tocsin.detectors.Budget;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.state.Fields;

/** The time between a series' samples, which turns a budget in time into one in samples. */
final class Pace {
    private static final int MEMORY = 64;
    /** An outage or a burst moves the estimate no more than a gap this many times off would. */
    private static final double FURTHEST = 4;
    /** Periods are rounded to within 2%, so that jitter does not ask for a new threshold at every sample. */
    private static final double STEPS_PER_E = 25;

    private static final double RAREST = 1e30;

    private long lastMicros;
    private int samples;
    private double seconds = 1;

    void tick(long timeMicros) {
        double gap = Math.max(1e-6, Micros.toSeconds(timeMicros - lastMicros));
        if (samples == 1) {
            seconds = gap;
        } else if (samples > 1) {
            seconds += (Math.min(gap, FURTHEST * seconds) - seconds) / samples;
            if (samples < 4) {
                // The first gap had nothing to be held against.
                seconds = Math.min(seconds, FURTHEST * gap);
            }
        }
        samples = Math.min(MEMORY, samples + 1);
        lastMicros = timeMicros;
    }

    double samplesIn(Budget budget) {
        return samplesIn(budget, StrictMath.exp(Math.rint(StrictMath.log(seconds) * STEPS_PER_E) / STEPS_PER_E));
    }

    static double samplesIn(Budget budget, double periodSeconds) {
        return Math.min(RAREST, budget.samples(periodSeconds));
    }

    /** The time of the first of the latest so many samples. */
    long startOf(int run) {
        return lastMicros - Math.min((long) ((run - 1) * seconds * 1e6), 1L << 55);
    }

    void transfer(Fields fields) {
        lastMicros = fields.of(lastMicros);
        samples = fields.of(samples);
        seconds = fields.of(seconds);
    }
}
