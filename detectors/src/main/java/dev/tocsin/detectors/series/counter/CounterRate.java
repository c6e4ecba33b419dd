package dev.tocsin.detectors.series.counter;

import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.series.Intake;
import dev.tocsin.detectors.series.Refusal;
import dev.tocsin.detectors.series.order.ReorderBuffer;
import dev.tocsin.detectors.state.Fields;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Turns readings of a cumulative counter into rates. A counter that goes down was reset or has wrapped: that step gives
 * no rate, and counting goes on from the new reading. If the next reading is back above the old one, the low reading
 * was a glitch (a poller's zero for "unknown"), and the step is taken from the old one instead.
 */
@Internal
public final class CounterRate implements Intake {
    private final ReorderBuffer ordering;
    private final Sample rate = new Sample();
    private long lastMicros;
    private double last = Double.NaN;
    private long beforeDropMicros;
    private double beforeDrop = Double.NaN;

    private Consumer<Sample> target = unused -> {};
    private final Consumer<Sample> differentiate = this::differentiate;

    public CounterRate(ReorderBuffer ordering) {
        this.ordering = ordering;
    }

    @Override
    public @Nullable Refusal accept(Sample record, Consumer<Sample> measurements) {
        target = measurements;
        return ordering.accept(record, differentiate);
    }

    @Override
    public void flush(Consumer<Sample> measurements) {
        target = measurements;
        ordering.flush(differentiate);
    }

    @Override
    public boolean isHolding() {
        return ordering.isHolding();
    }

    @Override
    public void clockStepped(Consumer<Sample> measurements) {
        flush(measurements);
        last = Double.NaN;
        beforeDrop = Double.NaN;
    }

    private void differentiate(Sample reading) {
        long time = reading.timeMicros();
        double count = reading.value();
        if (count >= beforeDrop) {
            last = beforeDrop;
            lastMicros = beforeDropMicros;
        }
        if (count < last) {
            beforeDrop = last;
            beforeDropMicros = lastMicros;
        } else if (count > last || count > 0 || Double.isNaN(beforeDrop)) {
            // A run of zeros after a drop may still be the glitch, so it gives no rate and keeps the old reading.
            beforeDrop = Double.NaN;
            emit(time, count);
        } else if (time - beforeDropMicros > 4 * (time - lastMicros)) {
            beforeDrop = Double.NaN;
        }
        last = count;
        lastMicros = time;
    }

    private void emit(long time, double count) {
        if (!Double.isNaN(last)) {
            target.accept(
                    rate.set(time, Math.min(Double.MAX_VALUE, (count - last) / Micros.toSeconds(time - lastMicros))));
        }
    }

    @Override
    public void transfer(Fields fields) {
        ordering.transfer(fields);
        lastMicros = fields.of(lastMicros);
        last = fields.of(last);
        beforeDropMicros = fields.of(beforeDropMicros);
        beforeDrop = fields.of(beforeDrop);
    }
}
