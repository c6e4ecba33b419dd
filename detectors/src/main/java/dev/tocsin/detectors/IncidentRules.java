package dev.tocsin.detectors;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * When an open incident closes.
 *
 * @param quietSamples how many normal samples in a row close it
 * @param quietTime how long that run must also last
 * @param newNormalAfter how long after opening it closes as the new normal; null if the baseline cannot move
 */
public record IncidentRules(
        int quietSamples, Duration quietTime, @Nullable Duration newNormalAfter) {
    public IncidentRules {
        if (quietSamples < 1 || quietTime.isNegative()) {
            throw new IllegalArgumentException("an incident needs at least one quiet sample to close");
        }
    }
}
