package dev.tocsin.detectors.series.order;

import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.series.Intake;
import dev.tocsin.detectors.series.Refusal;
import dev.tocsin.detectors.state.Fields;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Refuses late and repeated times. With a grace period it first holds each record until the series' own clock is that
 * far past it. The buffer is bounded: when it is full, its oldest record goes on early.
 */
@Internal
public final class ReorderBuffer implements Intake {
    private static final int MOST_RECORDS = 1024;
    private static final int MOST_VALUES = 32_768;

    private final long graceMicros;
    private final boolean allowsRepeatedTime;
    private final List<Sample> held = new ArrayList<>();
    private long releasedMicros = Long.MIN_VALUE;

    public ReorderBuffer(long graceMicros, boolean allowsRepeatedTime) {
        this.graceMicros = graceMicros;
        this.allowsRepeatedTime = allowsRepeatedTime;
    }

    @Override
    public @Nullable Refusal accept(Sample record, Consumer<Sample> measurements) {
        long time = record.timeMicros();
        int position = held.size();
        while (position > 0 && held.get(position - 1).timeMicros() > time) {
            position--;
        }
        long before = position > 0 ? held.get(position - 1).timeMicros() : releasedMicros;
        if (time < before) {
            return Refusal.late(time, before);
        } else if (time == before && !allowsRepeatedTime) {
            return Refusal.duplicate(time);
        }
        if (graceMicros == 0 && held.isEmpty()) {
            release(record, measurements);
            return null;
        }
        held.add(position, record.copy());
        long due = held.get(held.size() - 1).timeMicros() - graceMicros;
        long room = Math.min(MOST_RECORDS, MOST_VALUES / HeldRecords.weight(record));
        while (!held.isEmpty() && (held.get(0).timeMicros() <= due || held.size() > room)) {
            release(held.remove(0), measurements);
        }
        return null;
    }

    @Override
    public void flush(Consumer<Sample> measurements) {
        held.forEach(record -> release(record, measurements));
        held.clear();
    }

    @Override
    public boolean isHolding() {
        return !held.isEmpty();
    }

    private void release(Sample record, Consumer<Sample> measurements) {
        releasedMicros = record.timeMicros();
        measurements.accept(record);
    }

    @Override
    public void transfer(Fields fields) {
        releasedMicros = fields.of(releasedMicros);
        HeldRecords.transfer(held, fields);
    }
}
