package dev.tocsin.detectors.series;

import dev.tocsin.detectors.Detector;
import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.Verdict;

/** Hears what a series makes of its samples. */
@FunctionalInterface
public interface SeriesListener {
    /** An incident opened, grew more severe or closed. */
    void alert(Alert alert);

    /** The detector has just judged a sample. Called before any alert for it; the sample is reused afterwards. */
    default void judged(Sample sample, Verdict verdict, Detector detector) {}

    /** Part of the series' input was left out, or may be misread. */
    @Internal
    default void warn(InputWarning warning) {}

    /** Whether {@link #alert} should also get each raw alarm, with the state {@code ALARM}. */
    default boolean wantsEveryAlarm() {
        return false;
    }
}
