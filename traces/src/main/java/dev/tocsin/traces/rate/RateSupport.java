package dev.tocsin.traces.rate;

import dev.tocsin.traces.KindSupport;
import dev.tocsin.traces.Simulator;

/** What the packet-rate kind offers outside the pipeline. */
public final class RateSupport implements KindSupport {
    @Override
    public Simulator simulator() {
        return new RateSimulator();
    }
}
