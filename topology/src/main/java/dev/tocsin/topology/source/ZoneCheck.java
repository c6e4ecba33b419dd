package dev.tocsin.topology.source;

import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.series.InputWarning;
import java.util.concurrent.atomic.AtomicLongArray;
import org.jspecify.annotations.Nullable;

/**
 * Notices records whose times are a whole zone away from when they were received, as local times are if they are read as
 * UTC. Safe for many threads.
 */
final class ZoneCheck {
    /** Zones differ by whole quarters of an hour. */
    private static final long QUARTER = 900 * Micros.SECOND;

    private static final int LEAST_QUARTERS = 4;
    private static final int MOST_QUARTERS = 14 * 4;

    /** A record may be this much older than its zone explains, or a little newer. */
    private static final long DELAY = 90 * Micros.SECOND;

    private static final long SKEW = 10 * Micros.SECOND;

    /** A replay of history passes each offset in less time than this, and a wrong zone stays. */
    private static final long LASTING = 10 * Micros.SECOND;

    /** By offset: when a record last began a spell at it. */
    private final AtomicLongArray since = new AtomicLongArray(2 * MOST_QUARTERS + 1);

    @Nullable
    InputWarning check(long timeMicros, long receivedMicros) {
        long ahead = timeMicros - receivedMicros + DELAY;
        long quarters = Math.floorDiv(ahead, QUARTER);
        if (Math.abs(quarters) < LEAST_QUARTERS
                || Math.abs(quarters) > MOST_QUARTERS
                || ahead - quarters * QUARTER > DELAY + SKEW) {
            return null;
        }
        int offset = (int) quarters + MOST_QUARTERS;
        long lasted = receivedMicros - since.get(offset);
        if (Math.abs(lasted) < LASTING) {
            return null;
        }
        since.set(offset, receivedMicros);
        // No replay explains a time in the future.
        return quarters < 0 && Math.abs(lasted) > 2 * QUARTER
                ? null
                : new InputWarning(
                        "zone-offset",
                        1,
                        "times are " + Text.seconds(Micros.toSeconds(Math.abs(quarters) * QUARTER))
                                + (quarters > 0 ? " after" : " before")
                                + " the moment when their records were received, which looks like a wrong time zone;"
                                + " set zone to the sender's, or have it send UTC");
    }
}
