package dev.tocsin.traces.table.column;

import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.time.TimestampParser;
import dev.tocsin.traces.table.number.NumberCells;
import dev.tocsin.traces.table.number.Numeral;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/** What a cell holds, or what most of a column's cells hold. */
@Internal
public enum CellType {
    /** Nothing, or a word for a missing value. */
    EMPTY,
    NUMBER,
    /** A word such as on or closed. */
    STATUS,
    /** A date, a time of day, or both. */
    TIME,
    TEXT;

    public static CellType of(String cell) {
        if (NumberCells.isMissing(cell)) {
            return EMPTY;
        } else if (Numeral.of(cell) != null) {
            return NUMBER;
        } else if (NumberCells.status(cell) != null) {
            return STATUS;
        }
        return new TimestampParser().parse(cell) ? TIME : TEXT;
    }

    /** A column counts as text only if text is four fifths of it, so that bad cells are reported and not overlooked. */
    public static CellType ofColumn(List<String> cells) {
        Map<CellType, Integer> weights = new EnumMap<>(CellType.class);
        for (String cell : cells) {
            CellType content = of(cell);
            weights.merge(content, content == EMPTY ? 0 : content == TEXT ? 1 : 4, Integer::sum);
        }
        return Collections.max(List.of(values()), Comparator.comparingInt(content -> weights.getOrDefault(content, 0)));
    }

    public boolean isMeasured() {
        return this == NUMBER || this == TIME;
    }
}
