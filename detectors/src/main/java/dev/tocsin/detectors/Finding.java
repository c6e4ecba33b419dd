package dev.tocsin.detectors;

import java.util.List;

/**
 * An alarm in the analyst's terms.
 *
 * @param cause a stable lower-case word to route on, such as {@code rise}, {@code drop} or {@code flat-line}
 * @param onsetMicros the estimated start of the change, no later than the sample
 * @param channels the meters or sensors most implicated, strongest first; empty for scalar kinds
 * @param message one sentence that an analyst can act on, with units, and without the series' key
 */
public record Finding(String cause, long onsetMicros, List<String> channels, String message) {
    public Finding {
        channels = List.copyOf(channels);
    }
}
