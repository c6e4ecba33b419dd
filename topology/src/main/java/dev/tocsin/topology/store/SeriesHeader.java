package dev.tocsin.topology.store;

import dev.tocsin.detectors.series.Monitor;
import dev.tocsin.detectors.state.Fields;
import dev.tocsin.detectors.state.StateException;
import java.util.List;

/**
 * What a task reads of every series when it opens. Big-endian:
 *
 * <pre>
 * format (1) | status (1) | detector's version (4) | monitor's fingerprint (8) | last seen (8) | since (8) | channel names
 * </pre>
 *
 * @param status the bits of {@link SeriesEntry#status}
 * @param seenMillis when its latest record was processed, by the wall clock
 * @param since the position in the {@link SampleJournal} from which the series' samples are not in its snapshot
 * @param channels the channels of those samples
 */
record SeriesHeader(
        int status, int detectorVersion, long fingerprint, long seenMillis, long since, List<String> channels) {
    private static final byte FORMAT = 1;
    private static final SeriesHeader EMPTY = new SeriesHeader(0, 0, 0, 0, 0, List.of());

    /** Throws {@link StateException} if a later release wrote it. */
    static SeriesHeader read(byte[] stored, Monitor monitor) {
        String what = "the stored state of the monitor '" + monitor.name() + "'";
        StateException.requireKnown(what, stored.length == 0 ? 0 : Byte.toUnsignedInt(stored[0]), FORMAT);
        SeriesHeader[] read = {EMPTY};
        Fields.load(FORMAT, stored, fields -> read[0] = EMPTY.transfer(fields));
        if (read[0].fingerprint == monitor.fingerprint()) {
            StateException.requireKnown(
                    what, read[0].detectorVersion, monitor.model().stateVersion());
        }
        return read[0];
    }

    byte[] bytes() {
        return Fields.save(FORMAT, this::transfer);
    }

    private SeriesHeader transfer(Fields fields) {
        fields.of(FORMAT);
        return new SeriesHeader(
                fields.of((byte) status),
                fields.of(detectorVersion),
                fields.of(fingerprint),
                fields.of(seenMillis),
                fields.of(since),
                fields.of(channels));
    }
}
