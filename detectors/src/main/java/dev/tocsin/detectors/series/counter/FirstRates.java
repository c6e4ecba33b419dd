package dev.tocsin.detectors.series.counter;

import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.series.order.HeldRecords;
import dev.tocsin.detectors.state.Fields;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * Holds a new counter's first rates back from a detector that would learn them. Until a slow counter has first stood
 * still, each of its changes reads as a whole cycle's packets in one poll.
 */
final class FirstRates {
    private final List<Sample> held = new ArrayList<>(0);
    private boolean holding;

    void hold() {
        holding = true;
    }

    /** Passes a rate on or holds it. A zero is a real pause, which ends the wait as well. */
    void pass(Sample rate, Consumer<Sample> rates) {
        if (holding && rate.value() > 0 && held.size() + 1 < CounterSteps.NEW_RATES) {
            held.add(rate.copy());
        } else {
            release(rates);
            rates.accept(rate);
        }
    }

    void release(Consumer<Sample> rates) {
        if (holding) {
            held.forEach(rates);
            discard();
        }
    }

    void discard() {
        held.clear();
        holding = false;
    }

    void transfer(Fields fields) {
        holding = fields.of(holding);
        HeldRecords.transfer(held, fields);
    }
}
