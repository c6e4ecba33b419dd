package dev.tocsin.traces.scoring;

import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;

/** A plain-text table. A heading starts with {@code <} or {@code >}, which aligns its column left or right. */
final class TextTable {
    private final List<String> headings;
    private final List<List<String>> rows = new ArrayList<>();

    TextTable(String... headings) {
        this.headings = List.of(headings);
        rows.add(this.headings.stream().map(heading -> heading.substring(1)).toList());
    }

    void row(String... cells) {
        rows.add(List.of(cells));
    }

    List<String> lines() {
        StringJoiner format = new StringJoiner("  ");
        for (int column = 0; column < headings.size(); column++) {
            int width = 1;
            for (List<String> row : rows) {
                width = Math.max(width, row.get(column).length());
            }
            format.add((headings.get(column).startsWith("<") ? "%-" : "%") + width + "s");
        }
        return rows.stream()
                .map(row -> format.toString().formatted(row.toArray()).stripTrailing())
                .toList();
    }
}
