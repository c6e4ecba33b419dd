package dev.tocsin.detectors.rate.procedure;

import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Text;
import java.math.BigDecimal;
import java.math.MathContext;

/** Rounds the sizes of changes as people say them. */
@Internal
public final class ChangeSizeText {
    private ChangeSizeText() {}

    /** Two significant digits, or the whole number from 10 up. */
    public static String brief(double value) {
        return Text.number(
                value >= 10
                        ? Math.rint(value)
                        : BigDecimal.valueOf(value).round(new MathContext(2)).doubleValue());
    }

    /** The size of a share, without its sign: "2.5%". */
    public static String percent(double share) {
        return brief(100 * Math.abs(share)) + "%";
    }
}
