package dev.tocsin.traces.table;

import java.util.Collections;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/** What a cell holds, or what most of a column's cells hold. */
enum Content {
    /** Nothing, or a word for a missing value. */
    EMPTY,
    NUMBER,
    /** A word such as on or closed. */
    STATUS,
    /** A date, a time of day, or both. */
    TIME,
    TEXT;

    static Content of(String cell) {
        if (Numbers.isMissing(cell)) {
            return EMPTY;
        } else if (Numeral.of(cell) != null) {
            return NUMBER;
        } else if (Numbers.status(cell) != null) {
            return STATUS;
        }
        return new Stamp().parse(cell) ? TIME : TEXT;
    }

    /** A column counts as text only if text is four fifths of it, so that bad cells are reported and not overlooked. */
    static Content ofColumn(List<String> cells) {
        Map<Content, Integer> weights = new EnumMap<>(Content.class);
        for (String cell : cells) {
            Content content = of(cell);
            weights.merge(content, content == EMPTY ? 0 : content == TEXT ? 1 : 4, Integer::sum);
        }
        return Collections.max(List.of(values()), Comparator.comparingInt(content -> weights.getOrDefault(content, 0)));
    }

    boolean isMeasured() {
        return this == NUMBER || this == TIME;
    }
}
