package dev.tocsin.traces;

import dev.tocsin.detectors.InputException;

/** A known attack on one series. Both ends are inclusive. */
public record Label(String key, long startMicros, long endMicros) {
    public Label {
        if (endMicros < startMicros) {
            throw new InputException("the label ends before it starts");
        }
    }
}
