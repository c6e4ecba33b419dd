package dev.tocsin.topology.store;

import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;

/** How many series a monitor has in this process, over all of its tasks. */
public final class Census {
    /** The mean length of key that max-keys allows for, so that a spray of long keys cannot fill the heap. */
    private static final long USUAL_KEY_LENGTH = 64;

    private static final long KEY_LENGTH_ALLOWANCE = 1 << 20;

    private final AtomicLong series = new AtomicLong();
    private final AtomicLong keyLength = new AtomicLong();
    private final AtomicLong watching = new AtomicLong();
    private final AtomicLong openIncidents = new AtomicLong();
    private final LongAdder turnedAway = new LongAdder();

    public long series() {
        return series.get();
    }

    public long watching() {
        return watching.get();
    }

    public long openIncidents() {
        return openIncidents.get();
    }

    /** The records of new keys that came while the monitor was full. */
    public long turnedAway() {
        return turnedAway.sum();
    }

    boolean isFull(Limits limits) {
        return series.get() >= limits.maxKeys()
                || keyLength.get() >= USUAL_KEY_LENGTH * limits.maxKeys() + KEY_LENGTH_ALLOWANCE;
    }

    /** Counts a series in ({@code sign} 1) or out (-1). */
    void count(SeriesEntry slot, int sign) {
        series.addAndGet(sign);
        keyLength.addAndGet((long) sign * slot.key.length());
        change(sign > 0 ? 0 : slot.status, sign > 0 ? slot.status : 0);
    }

    void change(int before, int after) {
        watching.addAndGet(((after & SeriesEntry.WATCHING) - (before & SeriesEntry.WATCHING)) / SeriesEntry.WATCHING);
        openIncidents.addAndGet((after & SeriesEntry.OPEN_INCIDENTS) - (before & SeriesEntry.OPEN_INCIDENTS));
    }

    void turnAway() {
        turnedAway.increment();
    }
}
