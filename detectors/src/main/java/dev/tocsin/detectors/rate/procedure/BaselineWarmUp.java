package dev.tocsin.detectors.rate.procedure;

import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.state.Fields;
import dev.tocsin.detectors.state.PagedDoubles;
import dev.tocsin.detectors.state.PagedLongs;
import dev.tocsin.detectors.state.Pages;
import java.util.Arrays;
import org.apache.commons.math3.stat.StatUtils;

/** The latest samples of a series, and the baseline that they show. */
@Internal
public final class BaselineWarmUp {
    /** How many samples a mean or a dispersion is learned from. */
    public static final int SAMPLES = 100;

    /** How many suffice for the sampling period alone. */
    public static final int PERIOD_SAMPLES = 10;

    private static final double MAD_TO_DEVIATION = 1.4826;
    private static final double OUTLIER_DEVIATIONS = 3;
    private static final int BATCH = 10;

    /** Independent samples exceed this ratio of variances once in 100 warm-ups: χ² with 9 degrees, over 9. */
    private static final double WANDERING = 2.41;

    /** A gap this many times the usual one is an interruption, not the sampling period. */
    private static final double INTERRUPTION = 5;

    /** Keeps squares finite. */
    private static final double LARGEST_RATE = 1e100;

    private final PagedDoubles values;
    private final PagedLongs times;
    private int count;
    private int next;

    BaselineWarmUp(Pages pages) {
        values = pages.doubles(SAMPLES);
        times = pages.longs(SAMPLES);
    }

    void add(Sample sample) {
        values.set(next, Math.min(sample.value(), LARGEST_RATE));
        times.set(next, sample.timeMicros());
        next = (next + 1) % SAMPLES;
        count = Math.min(count + 1, SAMPLES);
    }

    int count() {
        return count;
    }

    void clear() {
        count = 0;
        next = 0;
    }

    /**
     * The mean leaves outliers out, and the variance counts them as if they lay at the edge of the normal range. The
     * procedures add samples up, so where the level wanders they are given the variance that sums of samples show.
     */
    GaussianBaseline baseline() {
        double period = period();
        double[] rates = new double[count];
        Arrays.setAll(rates, i -> values.get(position(i)));
        double median = median(rates);
        double typical = MAD_TO_DEVIATION
                * median(Arrays.stream(rates)
                        .map(rate -> Math.abs(rate - median))
                        .toArray());
        // A constant or coarsely counted series may move by one step without having changed.
        double onePacket = 1 / period;
        double step = Math.max(typical == 0 ? onePacket : Math.min(onePacket, smallestStep(rates)), 1e-9 * median);
        double reach = OUTLIER_DEVIATIONS * Math.max(typical, step);
        double mean = Arrays.stream(rates)
                .filter(rate -> Math.abs(rate - median) <= reach)
                .average()
                .orElse(median);
        double[] clipped = Arrays.stream(rates)
                .map(rate -> Math.max(-reach, Math.min(reach, rate - median)))
                .toArray();
        double variance = StatUtils.variance(clipped);
        double[] batches = new double[count / BATCH];
        Arrays.setAll(batches, i -> StatUtils.mean(clipped, i * BATCH, BATCH));
        double longRun = BATCH * StatUtils.variance(batches);
        return new GaussianBaseline(
                mean, Math.max(step, Math.sqrt(longRun > WANDERING * variance ? longRun : variance)), period);
    }

    private double period() {
        double[] gaps = new double[count - 1];
        Arrays.setAll(gaps, i -> Micros.toSeconds(Math.max(1, times.get(position(i + 1)) - times.get(position(i)))));
        double longest = INTERRUPTION * median(gaps);
        return Arrays.stream(gaps).filter(gap -> gap <= longest).average().orElseThrow();
    }

    /** Where the sample that is {@code age} from the oldest is kept. */
    private int position(int age) {
        return (next - count + age + SAMPLES) % SAMPLES;
    }

    private static double median(double[] numbers) {
        return StatUtils.percentile(numbers, 50);
    }

    private static double smallestStep(double[] rates) {
        double[] sorted = rates.clone();
        Arrays.sort(sorted);
        double step = Double.POSITIVE_INFINITY;
        for (int i = 1; i < sorted.length; i++) {
            if (sorted[i] > sorted[i - 1]) {
                step = Math.min(step, sorted[i] - sorted[i - 1]);
            }
        }
        return step;
    }

    void transfer(Fields fields) {
        count = fields.of(count);
        next = fields.of(next);
    }
}
