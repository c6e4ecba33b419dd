package dev.tocsin.traces.table;

import dev.tocsin.traces.ReadLog;

/** Reports a table's stored bytes as progress: the first half while it is parsed, the second while it is handed on. */
final class TableProgress {
    private final ReadLog log;
    private final long total;
    private long parsed;
    private long reported;

    TableProgress(ReadLog log, long total) {
        this.log = log;
        this.total = total;
    }

    void parsed(long bytes) {
        parsed = Math.min(total, parsed + bytes);
        reach(parsed / 2);
    }

    void handedOn(double fraction) {
        reach(total - (long) ((1 - fraction) * total / 2));
    }

    private void reach(long position) {
        if (position > reported) {
            log.advanced(position - reported);
            reported = position;
        }
    }
}
