package dev.tocsin.detectors;

import org.jspecify.annotations.Nullable;

/**
 * The smallest changes that a series of rates would notice now, in packets a second. A limit is NaN where no such change
 * would be reported, because it would lie under zero or the settings leave it out.
 *
 * @param usual the usual rate at this time
 * @param sudden what is noticed in a single sample
 * @param lasting what is noticed if it lasts for {@code lastingSeconds}
 * @param outageSeconds how long traffic must stop altogether
 */
@Internal
public record DetectionLimits(
        double usual, Bounds sudden, Bounds lasting, double lastingSeconds, double outageSeconds) {
    /** A rise to {@code above} or a drop to {@code below}. */
    public record Bounds(double above, double below) {}

    /** A detector that can state its limits. */
    public interface Source {
        /** As of the latest sample, or null while it is learning. */
        @Nullable
        DetectionLimits limits();
    }
}
