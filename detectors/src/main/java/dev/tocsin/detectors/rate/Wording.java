package dev.tocsin.detectors.rate;

import dev.tocsin.detectors.Text;
import java.math.BigDecimal;
import java.math.MathContext;

/** Rounds the sizes of changes as people say them. */
final class Wording {
    private Wording() {}

    /** Two significant digits, or the whole number from 10 up. */
    static String brief(double value) {
        return Text.number(
                value >= 10
                        ? Math.rint(value)
                        : BigDecimal.valueOf(value).round(new MathContext(2)).doubleValue());
    }

    /** The size of a share, without its sign: "2.5%". */
    static String percent(double share) {
        return brief(100 * Math.abs(share)) + "%";
    }
}
