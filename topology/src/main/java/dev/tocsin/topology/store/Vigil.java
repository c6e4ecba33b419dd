package dev.tocsin.topology.store;

/**
 * A span of wall-clock time over which the pipeline was listening to a topic, and has processed all that was written to
 * it. Only time inside it counts as a series being idle, so an outage or a backlog of our own never looks like silence.
 */
public record Vigil(long sinceMillis, long throughMillis) {
    /** Nothing is known yet. */
    public static final Vigil NONE = new Vigil(0, 0);

    /** How long a series that was last seen at this time is known to have been idle. */
    long idleMillis(long seenMillis) {
        return throughMillis - Math.max(seenMillis, sinceMillis);
    }
}
