package dev.tocsin.traces.table.column;

import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Kind;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.time.TimestampParser;
import dev.tocsin.traces.table.row.Row;
import dev.tocsin.traces.table.row.Table;

/**
 * Notices that a table with no key holds several series, which would otherwise be watched as one. The sign is an unused
 * column of text that changes just where time stands still or turns, or that changes and has a name such as host.
 */
@Internal
public final class MixedSeriesCheck {
    private final Table table;
    private final int[] columns;
    private final boolean[] identifies;
    private final String[] previous;
    private final String advice;
    private long previousTime = TimestampParser.INVALID;
    private int previousSign;

    public MixedSeriesCheck(Table table, int[] columns, Kind kind) {
        this.table = table;
        this.columns = columns;
        this.identifies = new boolean[columns.length];
        this.previous = new String[columns.length];
        this.advice = kind.isScalar() ? "--key-column" : "--key-column (or --tag-column, if it names the channel)";
        for (int i = 0; i < columns.length; i++) {
            identifies[i] = ColumnNames.isIdentity(table.names().get(columns[i]));
            previous[i] = "";
        }
    }

    public void check(Row row, long time) {
        int sign = previousTime == TimestampParser.INVALID ? 0 : Long.compare(time, previousTime);
        boolean stalls = sign == 0 || sign == -previousSign;
        for (int i = 0; i < columns.length; i++) {
            String cell = row.cell(columns[i]);
            if ((stalls || identifies[i]) && !cell.isEmpty() && !previous[i].isEmpty() && !cell.equals(previous[i])) {
                throw new InputException(table.place(row.line, columns[i]) + ": " + Text.quote(previous[i]) + " and "
                        + Text.quote(cell) + " look like different series; name the column with " + advice
                        + " to watch them apart, or with --ignore-column to read them as one");
            }
            previous[i] = cell;
        }
        previousTime = time;
        previousSign = sign;
    }
}
