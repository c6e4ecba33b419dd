package dev.tocsin.topology.repartition;

import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.common.utils.Bytes;

/**
 * For each key with records in a {@link TimeOrderBuffer}, the time up to which they are complete. Records come in rounds.
 * Once all that was written before a round closed has come, a key is complete up to its own latest time in that round.
 */
final class WaitingKeys {
    /** Further keys share one entry, and so one clock. */
    private static final int MOST_KEYS = 100_000;

    private final Map<Bytes, Entry> entries = new HashMap<>();
    private final Entry shared = new Entry();

    private static final class Entry {
        long records;

        /** When the latest record came that had to wait for its own sake, and not only to keep behind the others. */
        long neededMillis = Long.MIN_VALUE;

        /** The latest times of the open round, of the closed one, and of what may go on. */
        long openMicros = Long.MIN_VALUE;

        long closedMicros = Long.MIN_VALUE;
        long completeMicros = Long.MIN_VALUE;

        long complete(long throughMillis) {
            completeMicros = neededMillis < throughMillis ? Math.max(closedMicros, openMicros) : closedMicros;
            closedMicros = openMicros;
            openMicros = Long.MIN_VALUE;
            return completeMicros;
        }
    }

    boolean isEmpty() {
        return entries.isEmpty() && shared.records == 0;
    }

    /** Whether any record of this key may be waiting. */
    boolean has(byte[] key) {
        return !isEmpty() && entry(key).records > 0;
    }

    void add(byte[] key, long timeMicros, long neededMillis) {
        Entry entry = shared.records == 0 && entries.size() < MOST_KEYS
                ? entries.computeIfAbsent(Bytes.wrap(key), unused -> new Entry())
                : entry(key);
        entry.records++;
        entry.neededMillis = Math.max(entry.neededMillis, neededMillis);
        entry.openMicros = Math.max(entry.openMicros, timeMicros);
    }

    /** Counts a record out if it may go on, and returns whether it may. */
    boolean removeIfComplete(byte[] key, long timeMicros) {
        Entry entry = entry(key);
        if (entry.records == 0) {
            return true;
        } else if (timeMicros > entry.completeMicros) {
            return false;
        } else if (--entry.records == 0) {
            entries.remove(Bytes.wrap(key));
        }
        return true;
    }

    /** Takes the closed round as complete, and closes the open one. Returns the latest time of all that may go on. */
    long nextRound(long throughMillis) {
        long latest = shared.complete(throughMillis);
        for (Entry entry : entries.values()) {
            latest = Math.max(latest, entry.complete(throughMillis));
        }
        return latest;
    }

    private Entry entry(byte[] key) {
        return entries.getOrDefault(Bytes.wrap(key), shared);
    }
}
