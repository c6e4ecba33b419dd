package dev.tocsin.traces.table.number;

import dev.tocsin.detectors.Internal;
import org.jspecify.annotations.Nullable;

/** What separates a number's whole part from its fraction. The other mark may separate thousands. */
@Internal
public enum DecimalMark {
    POINT,
    COMMA;

    static @Nullable DecimalMark of(@Nullable String mark) {
        return ".".equals(mark) ? POINT : ",".equals(mark) ? COMMA : null;
    }

    DecimalMark other() {
        return this == POINT ? COMMA : POINT;
    }
}
