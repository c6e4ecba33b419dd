package dev.tocsin.detectors.snr;

import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Severity;
import dev.tocsin.detectors.Text;

/** SNR as a whole number of millionths of a dB, so that running sums are exact however long they run. */
@Internal
public final class Decibels {
    private static final double STEPS = 1e6;

    /** No radio reports more, either way. */
    private static final double MOST = 200;

    private Decibels() {}

    public static double bounded(double db) {
        return Math.max(-MOST, Math.min(MOST, db));
    }

    public static long toSteps(double db) {
        return Math.round(bounded(db) * STEPS);
    }

    /** The mean, in dB, of {@code count} values whose steps add up to {@code sum}. */
    public static double mean(long sum, long count) {
        return sum / (STEPS * count);
    }

    /** For people: "31.8 dB". */
    public static String text(double db) {
        return Text.number(Math.rint(db * 10) / 10) + " dB";
    }

    /** The severity of losing this much SNR, with steps at a quarter, a tenth and a hundredth of the power ratio. */
    public static Severity severityOfLoss(double db) {
        return db >= 20 ? Severity.CRITICAL : db >= 10 ? Severity.HIGH : db >= 6 ? Severity.MEDIUM : Severity.LOW;
    }
}
