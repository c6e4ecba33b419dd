package dev.tocsin.topology.processor;

import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.series.InputWarning;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Counts one monitor's warnings about its input, and logs a few of each reason a minute. Its tasks share it. */
@Internal
public final class WarningLog {
    private static final Logger LOG = LoggerFactory.getLogger(WarningLog.class);
    private static final int LINES_A_MINUTE = 5;
    private static final long MINUTE_MILLIS = 60_000;

    private final Map<String, Reason> reasons = new TreeMap<>();

    private static final class Reason {
        final Set<String> loggedKeys = new HashSet<>();
        long sinceMillis;
        long total;
    }

    synchronized void warn(String monitor, String key, InputWarning warning, long nowMillis) {
        Reason reason = reasons.computeIfAbsent(warning.reason(), unused -> new Reason());
        reason.total += Math.min(warning.count(), Long.MAX_VALUE - reason.total);
        if (nowMillis - reason.sinceMillis >= MINUTE_MILLIS) {
            reason.sinceMillis = nowMillis;
            reason.loggedKeys.clear();
        }
        if (reason.loggedKeys.size() < LINES_A_MINUTE && reason.loggedKeys.add(key)) {
            LOG.warn("Monitor '{}', series {}: {} ({})", monitor, Text.quote(key), warning.message(), warning.reason());
        }
    }

    /** By reason. */
    public synchronized Map<String, Long> totals() {
        Map<String, Long> totals = new TreeMap<>();
        reasons.forEach((name, reason) -> totals.put(name, reason.total));
        return totals;
    }
}
