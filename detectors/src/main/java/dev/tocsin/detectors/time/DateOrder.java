package dev.tocsin.detectors.time;

import dev.tocsin.detectors.Internal;
import java.util.Locale;

/** The order of the fields of a date such as 01/02/03. */
@Internal
public enum DateOrder {
    DAY_FIRST,
    MONTH_FIRST,
    YEAR_FIRST;

    /** As {@code --date-order} spells it. */
    public String spelling() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
