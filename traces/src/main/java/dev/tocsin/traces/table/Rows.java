package dev.tocsin.traces.table;

import java.io.Closeable;
import java.io.IOException;
import java.util.function.LongConsumer;

/** One pass over a file's rows. */
interface Rows extends Closeable {
    /** Refills the row with the next, or returns false at the end. */
    boolean next(Row row) throws IOException;

    /** Starts a new pass. */
    @FunctionalInterface
    interface Opener {
        /** {@code progress} hears of the stored bytes that the pass consumes. */
        Rows open(LongConsumer progress) throws IOException;
    }
}
