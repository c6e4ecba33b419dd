package dev.tocsin.traces.scoring;

import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.settings.Values;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.TreeSet;
import java.util.function.DoublePredicate;
import java.util.stream.DoubleStream;

/** The thresholds that a sweep tries. */
public final class Thresholds {
    private static final int STEPS_EACH_WAY = 7;
    private static final int MOST = 200;
    private static final double[] REACHES = {2, 4, 8, 16, 64, 256, 1024};
    private static final MathContext THREE_DIGITS = new MathContext(3);

    private Thresholds() {}

    /** Reads numbers and ranges between commas. A range, {@code 10..1000}, is 15 thresholds in equal ratios. */
    public static List<Double> parse(String text) {
        TreeSet<Double> all = new TreeSet<>();
        for (String item : text.split(",", -1)) {
            int dots = item.indexOf("..");
            if (dots < 0) {
                all.add(positive(item));
            } else {
                all.addAll(between(
                        positive(item.substring(0, dots)), positive(item.substring(dots + 2)), 2 * STEPS_EACH_WAY));
            }
        }
        if (all.size() > MOST) {
            throw new InputException("a sweep takes at most " + MOST + " thresholds, not " + all.size());
        }
        return List.copyOf(all);
    }

    /**
     * The detector's own threshold, and steps to either side of it as far as there is anything to see. Detectors'
     * scales differ too much for a fixed ratio: one is spent at twice its threshold, another has barely moved.
     */
    static List<Double> around(double own, DoublePredicate lowEnough, DoublePredicate highEnough) {
        double low = farthest(Arrays.stream(REACHES).map(reach -> rounded(own / reach)), lowEnough);
        double high = farthest(Arrays.stream(REACHES).map(reach -> rounded(own * reach)), highEnough);
        TreeSet<Double> all = new TreeSet<>(between(low, own, STEPS_EACH_WAY));
        all.addAll(between(own, high, STEPS_EACH_WAY));
        return List.copyOf(all);
    }

    private static double farthest(DoubleStream candidates, DoublePredicate enough) {
        double[] all = candidates.toArray();
        return Arrays.stream(all).filter(enough).findFirst().orElse(all[all.length - 1]);
    }

    private static List<Double> between(double from, double to, int steps) {
        List<Double> all = new ArrayList<>(List.of(from, to));
        for (int step = 1; step < steps; step++) {
            all.add(rounded(Math.exp(Math.log(from) + (Math.log(to) - Math.log(from)) * step / steps)));
        }
        return all;
    }

    static double rounded(double value) {
        return BigDecimal.valueOf(value).round(THREE_DIGITS).doubleValue();
    }

    private static double positive(String text) {
        double value = text.isBlank() ? 0 : Values.number(text.strip());
        if (!(value > 0 && value <= 1e30)) {
            throw new InputException(
                    "thresholds are numbers above zero, such as 5,10,20 or 5..500, not " + Text.quote(text));
        }
        return value;
    }
}
