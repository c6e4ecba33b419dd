package dev.tocsin.traces.table.row;

import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Text;

/** Why one row cannot be read. It has no stack trace, because a file may have millions of such rows. */
@Internal
public final class BadRow extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final int column;
    private final String problem;

    /** {@code column} is -1 if no one cell is at fault. */
    public BadRow(int column, String problem) {
        super(problem, null, false, false);
        this.column = column;
        this.problem = problem;
    }

    /** A fault of one cell; {@code problem} follows the quoted cell. */
    public static BadRow cell(Row row, int column, String problem) {
        return new BadRow(column, Text.quote(row.cell(column)) + " " + problem);
    }

    int column() {
        return column;
    }

    String problem() {
        return problem;
    }
}
