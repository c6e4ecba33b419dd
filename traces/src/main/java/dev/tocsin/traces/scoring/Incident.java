package dev.tocsin.traces.scoring;

import dev.tocsin.detectors.series.Alert;
import org.jspecify.annotations.Nullable;

/**
 * One incident, as its alerts told it.
 *
 * @param opening the alert that opened it
 * @param worst the alert that brought it to its highest severity
 * @param closing the alert that closed it, or null if it was open when the trace ended
 * @param duringAttack whether it opened inside a label of its series
 */
public record Incident(Alert opening, Alert worst, @Nullable Alert closing, boolean duringAttack) {
    public long openedMicros() {
        return opening.timeMicros();
    }

    boolean isOpenAt(long timeMicros) {
        return openedMicros() <= timeMicros && (closing == null || timeMicros < closing.timeMicros());
    }

    Incident after(Alert alert) {
        return alert.state() == Alert.State.CLOSED
                ? new Incident(opening, worst, alert, duringAttack)
                : new Incident(opening, alert, closing, duringAttack);
    }
}
