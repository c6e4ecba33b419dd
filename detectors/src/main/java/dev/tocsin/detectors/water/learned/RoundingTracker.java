package dev.tocsin.detectors.water.learned;

import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.state.PagedFloats;
import dev.tocsin.detectors.state.Pages;
import dev.tocsin.detectors.water.Gauge;
import java.util.List;

/**
 * Follows how many decimals each channel of a series arrives with. A feed that is rounded more coarsely than the
 * history would otherwise break the most exact relations at every sample.
 *
 * <p>A finer reading counts at once. A coarser one may be chance, so it takes a run of different readings that would
 * come once in a million. A frozen reading never counts, and nor does zero.
 */
@Internal
public final class RoundingTracker {
    /** Readings with more decimals than this are taken as exact. */
    static final int MOST_DECIMALS = 6;

    private static final double[] SCALES = {1, 10, 100, 1e3, 1e4, 1e5, 1e6};
    /** Readings may have passed through single precision. */
    private static final double TOLERANCE = 1.2e-7;

    private static final int EVIDENCE_NEEDED = 6;
    private static final int MOST_EVIDENCE_EACH = 2;
    private static final int BITS = 4;
    private static final int MASK = (1 << BITS) - 1;

    final double[] halfSteps;
    private final List<Gauge> gauges;
    /** For each channel, four bits each from the lowest: decimals + 1 or 0 if unknown, the run's decimals, its evidence. */
    private final PagedFloats states;

    RoundingTracker(List<Gauge> gauges, Pages pages) {
        this.gauges = gauges;
        this.states = pages.floats(gauges.size());
        this.halfSteps = new double[gauges.size()];
    }

    /** The fewest decimals that write a value, or one more than {@link #MOST_DECIMALS}. */
    public static int decimals(double value) {
        for (int decimals = 0; decimals <= MOST_DECIMALS; decimals++) {
            double scaled = value * SCALES[decimals];
            if (Math.abs(scaled - Math.rint(scaled)) <= TOLERANCE * Math.abs(scaled)) {
                return decimals;
            }
        }
        return MOST_DECIMALS + 1;
    }

    public static double step(int decimals) {
        return decimals > MOST_DECIMALS ? 0 : 1 / SCALES[decimals];
    }

    void update(double[] readings, double[] previous) {
        for (int i = 0; i < readings.length; i++) {
            Gauge gauge = gauges.get(i);
            if (gauge.discrete()) {
                continue;
            }
            int state = (int) states.get(i);
            if (readings[i] != 0 && !Double.isNaN(readings[i]) && (state == 0 || readings[i] != previous[i])) {
                state = next(state, decimals(readings[i]));
                states.set(i, state);
            }
            double step = state == 0 ? 0 : step((state & MASK) - 1);
            halfSteps[i] = Math.sqrt(Math.max(0, step * step - gauge.resolution() * gauge.resolution())) / 2;
        }
    }

    private static int next(int state, int seen) {
        int known = (state & MASK) - 1;
        if (seen >= known) {
            return seen + 1;
        }
        int run = Math.max(seen, (state >> BITS) & MASK);
        int evidence = (state >> (2 * BITS)) + Math.min(MOST_EVIDENCE_EACH, known - run);
        return evidence >= EVIDENCE_NEEDED ? run + 1 : (known + 1) | (run << BITS) | (evidence << (2 * BITS));
    }
}
