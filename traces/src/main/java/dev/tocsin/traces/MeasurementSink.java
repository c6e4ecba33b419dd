package dev.tocsin.traces;

import dev.tocsin.detectors.Sample;

/** Receives a trace's measurements, in time order within each key. */
@FunctionalInterface
public interface MeasurementSink {
    /** The sample is refilled after the call returns. */
    void accept(String key, Sample sample);
}
