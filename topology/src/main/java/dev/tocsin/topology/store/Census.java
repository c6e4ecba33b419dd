package dev.tocsin.topology.store;

import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;

/** How many series a monitor has in this process, over all of its tasks. */
public final class Census {
    private final AtomicLong series = new AtomicLong();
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

    /** Counts a series with this status in ({@code sign} 1) or out (-1). */
    void count(int status, int sign) {
        series.addAndGet(sign);
        change(sign > 0 ? 0 : status, sign > 0 ? status : 0);
    }

    void change(int before, int after) {
        watching.addAndGet(((after & Tip.WATCHING) - (before & Tip.WATCHING)) / Tip.WATCHING);
        openIncidents.addAndGet((after & Tip.OPEN_INCIDENTS) - (before & Tip.OPEN_INCIDENTS));
    }

    void turnAway() {
        turnedAway.increment();
    }
}
