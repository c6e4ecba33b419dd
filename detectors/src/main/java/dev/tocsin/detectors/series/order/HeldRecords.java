package dev.tocsin.detectors.series.order;

import dev.tocsin.detectors.Channels;
import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.state.Fields;
import java.util.Arrays;
import java.util.List;

/** The size and the stored form of the records that a series holds back. */
@Internal
public final class HeldRecords {
    private static final int CHARACTERS_PER_VALUE = 32;

    private HeldRecords() {}

    /** How many values take as much room as this record, with the names of its channels. */
    public static long weight(Sample record) {
        return record.size() + record.channels().nameLength() / CHARACTERS_PER_VALUE;
    }

    /** Saves the records, or loads them into an empty list. */
    public static void transfer(List<Sample> held, Fields fields) {
        int count = fields.length(held.size());
        Channels channels = Channels.NONE;
        for (int i = 0; i < count; i++) {
            if (fields.isLoading()) {
                held.add(new Sample());
            }
            Sample record = held.get(i);
            long time = fields.of(record.timeMicros());
            if (fields.of(!record.channels().equals(channels))) {
                channels = Channels.of(fields.of(record.channels().names()));
            }
            if (channels.size() == 0) {
                record.set(time, fields.of(record.value()));
            } else {
                double[] values = new double[channels.size()];
                Arrays.setAll(values, at -> fields.of(fields.isLoading() ? 0 : record.value(at)));
                record.set(time, channels, values);
            }
        }
    }
}
