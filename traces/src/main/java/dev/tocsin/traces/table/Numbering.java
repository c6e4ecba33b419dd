package dev.tocsin.traces.table;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;

/** Numbers distinct keys or tags from 0, and keeps one String for each. */
final class Numbering {
    private final UnaryOperator<String> meaning;
    private final Map<String, Integer> numbers = new HashMap<>();
    private final Map<String, Integer> respelled = new HashMap<>();
    private final List<String> names = new ArrayList<>();

    /** {@code meaning} gives the name that a cell stands for. */
    Numbering(UnaryOperator<String> meaning) {
        this.meaning = meaning;
    }

    /** The number of a cell's name. Throws {@link BadRow} for an empty cell. */
    int of(Row row, int column) {
        if (row.isEmpty(column)) {
            throw new BadRow(column, "is empty, so the row belongs to no series");
        }
        String cell = row.cell(column);
        Integer known = cell.charAt(0) == '\'' ? null : numbers.get(cell);
        known = known == null ? respelled.get(cell) : known;
        if (known != null) {
            return known;
        }
        String name = meaning.apply(cell);
        int number = of(name);
        if (!name.equals(cell) || cell.charAt(0) == '\'') {
            respelled.put(cell, number);
        }
        return number;
    }

    boolean knows(Row row, int column) {
        return numbers.containsKey(row.cell(column)) || respelled.containsKey(row.cell(column));
    }

    int of(String name) {
        return numbers.computeIfAbsent(name, added -> {
            names.add(added);
            return names.size() - 1;
        });
    }

    String name(int number) {
        return names.get(number);
    }

    int size() {
        return names.size();
    }
}
