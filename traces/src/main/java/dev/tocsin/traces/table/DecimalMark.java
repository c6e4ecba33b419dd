package dev.tocsin.traces.table;

import org.jspecify.annotations.Nullable;

/** What separates a number's whole part from its fraction. The other mark may separate thousands. */
enum DecimalMark {
    POINT,
    COMMA;

    static @Nullable DecimalMark of(@Nullable String mark) {
        return ".".equals(mark) ? POINT : ",".equals(mark) ? COMMA : null;
    }

    DecimalMark other() {
        return this == POINT ? COMMA : POINT;
    }
}
