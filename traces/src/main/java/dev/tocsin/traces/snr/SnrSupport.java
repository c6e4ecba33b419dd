package dev.tocsin.traces.snr;

import dev.tocsin.traces.KindSupport;
import dev.tocsin.traces.Simulator;

/** What the kind {@code snr} offers outside the pipeline. Its detectors learn by themselves, so it has no fitter. */
public final class SnrSupport implements KindSupport {
    @Override
    public Simulator simulator() {
        return new SnrSimulator();
    }
}
