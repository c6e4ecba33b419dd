package dev.tocsin.traces.table.sort;

import dev.tocsin.detectors.Internal;

/** Counts the steps between consecutive times, to tell which way a table's rows run. */
@Internal
public final class RowDirection {
    private long previous;
    private long count;
    private long rises;
    private long falls;

    public void add(long time) {
        if (count++ > 0) {
            rises += time > previous ? 1 : 0;
            falls += time < previous ? 1 : 0;
        }
        previous = time;
    }

    boolean neverFalls() {
        return falls == 0;
    }

    public boolean isConstant() {
        return count > 1 && rises + falls == 0;
    }

    public boolean isNewestFirst() {
        return falls > 2 * rises;
    }

    /** Whether neither way has two thirds of the steps. */
    public boolean isShuffled() {
        return !isNewestFirst() && 2 * falls > rises;
    }
}
