package dev.tocsin.traces.table.row;

import dev.tocsin.detectors.Internal;
import java.io.Closeable;
import java.io.IOException;
import java.util.function.LongConsumer;

/** One pass over a file's rows. */
@Internal
public interface RowReader extends Closeable {
    /** Refills the row with the next, or returns false at the end. */
    boolean next(Row row) throws IOException;

    /** Starts a new pass. */
    @FunctionalInterface
    interface Opener {
        /** {@code progress} hears of the stored bytes that the pass consumes. */
        RowReader open(LongConsumer progress) throws IOException;
    }
}
