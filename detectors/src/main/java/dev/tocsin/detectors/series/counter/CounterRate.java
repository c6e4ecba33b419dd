package dev.tocsin.detectors.series.counter;

import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.series.InputWarning;
import dev.tocsin.detectors.series.Intake;
import dev.tocsin.detectors.series.Refusal;
import dev.tocsin.detectors.series.order.ReorderBuffer;
import dev.tocsin.detectors.state.Fields;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Puts the readings of a cumulative counter in order, for {@link CounterSteps} to turn into rates. */
@Internal
public final class CounterRate implements Intake {
    private final ReorderBuffer ordering;
    private final CounterSteps steps = new CounterSteps();

    private Consumer<Sample> target = unused -> {};
    private final Consumer<Sample> read = this::read;

    public CounterRate(ReorderBuffer ordering) {
        this.ordering = ordering;
    }

    /** Says, before any reading, that the rates will be learned from, so the first ones can wait to be checked. */
    public void holdFirstRates() {
        steps.holdFirstRates();
    }

    @Override
    public void warnTo(Consumer<InputWarning> warnings) {
        steps.warnTo(warnings);
    }

    /** A refused reading may change the state, since it tells of its poller's clock. */
    @Override
    public @Nullable Refusal accept(Sample record, Consumer<Sample> measurements) {
        target = measurements;
        Refusal refusal = ordering.accept(record, read);
        if (refusal != null) {
            steps.refuse(record.value());
        }
        return refusal;
    }

    @Override
    public void flush(Consumer<Sample> measurements) {
        target = measurements;
        ordering.flush(read);
    }

    @Override
    public void finish(Consumer<Sample> measurements) {
        flush(measurements);
        steps.finish(measurements);
    }

    @Override
    public boolean isHolding() {
        return ordering.isHolding();
    }

    @Override
    public void clockStepped(Consumer<Sample> measurements) {
        flush(measurements);
        steps.breakOff();
    }

    private void read(Sample reading) {
        steps.read(reading.timeMicros(), reading.value(), target);
    }

    @Override
    public void transfer(Fields fields) {
        ordering.transfer(fields);
        steps.transfer(fields);
    }
}
