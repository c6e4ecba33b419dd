package dev.tocsin.detectors.rate.auto;

import dev.tocsin.detectors.Text;
import java.math.BigDecimal;
import java.math.MathContext;

/** Puts an alarm of {@code auto} into an analyst's words. Rates are in packets a second. */
final class RateMessages {
    private RateMessages() {}

    /** One sample that is far out. */
    static String sudden(double rate, double expected, boolean forTheTime) {
        if (rate == 0) {
            return "Traffic has stopped, where " + Text.number(expected) + " packets/s is "
                    + (forTheTime ? "usual at this time" : "usual") + "; check the link and what feeds it.";
        }
        return "The rate " + (rate > expected ? "jumped" : "fell") + " to " + against(rate, expected, forTheTime);
    }

    /** One sample that is far from the last few, while those were not at the usual level. */
    static String stepped(double rate, double before, double usual, boolean forTheTime) {
        return "The rate " + (rate > before ? "jumped" : "fell") + " from " + Text.number(before) + " to "
                + Text.number(rate) + " packets/s, where " + Text.number(usual) + " is usual"
                + (forTheTime ? " at this time; " : "; ") + advice(rate / before) + ".";
    }

    /** A rate over the operator's own limit. The usual rate is 0 while it is not known. */
    static String above(double rate, double limit, double usual) {
        return "The rate is " + Text.number(rate) + " packets/s, over the set limit of " + Text.number(limit)
                + (usual > 0 ? ", where " + Text.number(usual) + " is usual; " : "; ") + advice(2) + ".";
    }

    /** A mean that is out, over so many seconds. */
    static String lasting(double rate, double expected, double seconds, boolean forTheTime) {
        return rate == 0
                ? sudden(rate, expected, forTheTime)
                : "For about " + Text.seconds(seconds) + " the rate has averaged "
                        + against(rate, expected, forTheTime);
    }

    static String flat(double rate, long samples, double seconds) {
        return "The rate has been exactly " + Text.number(rate) + " packets/s for " + Text.count(samples, "sample")
                + " ("
                + Text.seconds(seconds)
                + "), though it normally varies; check for a stuck exporter, a rate limit or forged readings.";
    }

    private static String against(double rate, double expected, boolean forTheTime) {
        double ratio = rate / expected;
        String usual = "the usual " + Text.number(expected) + (forTheTime ? " for this time" : "");
        String comparison;
        if (ratio >= 1e6) {
            comparison = "on a series that is usually idle" + (forTheTime ? " at this time" : "");
        } else if (ratio >= 2) {
            comparison = twoDigits(ratio) + " times " + usual;
        } else {
            comparison = twoDigits(100 * Math.abs(ratio - 1)) + (ratio > 1 ? "% above " : "% below ") + usual;
        }
        return Text.number(rate) + " packets/s, " + comparison + "; " + advice(ratio) + ".";
    }

    private static String advice(double ratio) {
        if (ratio >= 2) {
            return "look for a flood or an unplanned transfer";
        } else if (ratio > 1) {
            return "look for a new source, a scan or rerouted traffic";
        }
        return ratio <= 0.5 ? "check the link and what feeds it" : "look for loss, filtering or rerouted traffic";
    }

    /** Two significant digits, but never 100 for what is less. */
    private static String twoDigits(double value) {
        double rounded = BigDecimal.valueOf(value).round(new MathContext(2)).doubleValue();
        return rounded == 100 && value < 100 ? "over 99" : Text.number(rounded);
    }
}
