package dev.tocsin.topology.store;

import org.jspecify.annotations.Nullable;

/** What a table knows of every series, live or not: enough to run the timers and the gauges without the store. */
final class Slot {
    final String key;
    /** The status bits of its {@link Tip}. */
    int status;
    /** When its latest record was processed, by the wall clock. */
    long seenMillis;

    @Nullable
    StoredSeries live;
    /** Its place in the {@link LiveCache}, and the heap that is charged for it there. */
    int cacheIndex;

    long chargedBytes;

    Slot(String key) {
        this.key = key;
    }

    /** A detector with a given baseline watches from the first sample, so watching alone does not make a key established. */
    boolean isEstablished() {
        return is(Tip.OPEN_INCIDENTS) || (is(Tip.WATCHING) && is(Tip.REPORTING));
    }

    boolean is(int bits) {
        return (status & bits) != 0;
    }
}
