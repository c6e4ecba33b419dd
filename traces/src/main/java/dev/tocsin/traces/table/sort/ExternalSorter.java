package dev.tocsin.traces.table.sort;

import dev.tocsin.detectors.Internal;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.LongBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.PriorityQueue;
import org.jspecify.annotations.Nullable;

/**
 * Puts records in time order within a fixed amount of memory: full batches are sorted, written to a temporary file and
 * merged. Records that share a time keep their order, or reverse it if the table runs newest first.
 */
@Internal
public final class ExternalSorter implements Closeable {
    /** 16 MB. */
    public static final int BATCH_WORDS = 1 << 21;

    private static final int BLOCK_WORDS = 1 << 12;
    private static final int HEAD_WORDS = 2;

    /** Receives the records. The array is refilled for the next. */
    @FunctionalInterface
    public interface Receiver {
        void accept(long time, long series, double[] values);
    }

    private final int stride;
    private final int capacity;
    private final int blockWords;
    private final RowDirection direction = new RowDirection();
    private final List<Run> runs = new ArrayList<>();
    private final ByteBuffer bytes;
    private long[] batch;
    private int words;
    private long count;
    private boolean reverseTies;
    private @Nullable FileChannel file;

    /** {@code width} is the number of values in each record. */
    public ExternalSorter(int width, int batchWords) {
        stride = HEAD_WORDS + width;
        capacity = Math.max(1, batchWords / stride) * stride;
        blockWords = Math.max(1, BLOCK_WORDS / stride) * stride;
        bytes = ByteBuffer.allocate(blockWords * Long.BYTES).order(ByteOrder.nativeOrder());
        batch = new long[Math.min(capacity, blockWords)];
    }

    public void add(long time, long series, double[] values) {
        if (words == capacity) {
            spill();
        } else if (words == batch.length) {
            batch = Arrays.copyOf(batch, Math.min(capacity, 2 * words));
        }
        direction.add(time);
        batch[words++] = time;
        batch[words++] = series;
        for (double value : values) {
            batch[words++] = Double.doubleToRawLongBits(value);
        }
        count++;
    }

    public long count() {
        return count;
    }

    /** Hands on every record. Call it once. */
    public void drain(Receiver receiver) throws IOException {
        double[] values = new double[stride - HEAD_WORDS];
        if (runs.isEmpty()) {
            for (int start : sortedStarts()) {
                deliver(batch, start, values, receiver);
            }
            return;
        }
        spill();
        batch = new long[0];
        PriorityQueue<Run> queue = new PriorityQueue<>(this::compare);
        for (Run run : runs) {
            run.advance();
            queue.add(run);
        }
        for (Run run = queue.poll(); run != null; run = queue.poll()) {
            Run rival = queue.peek();
            boolean more;
            do {
                deliver(run.block, run.at, values, receiver);
                more = run.advance();
            } while (more && (rival == null || compare(run, rival) < 0));
            if (more) {
                queue.add(run);
            }
        }
    }

    @Override
    public void close() throws IOException {
        if (file != null) {
            file.close();
        }
    }

    private int compare(Run one, Run other) {
        int byTime = Long.compare(one.block[one.at], other.block[other.at]);
        return byTime != 0 ? byTime : reverseTies ? Long.compare(other.end, one.end) : Long.compare(one.end, other.end);
    }

    private static void deliver(long[] records, int start, double[] values, Receiver receiver) {
        for (int i = 0; i < values.length; i++) {
            values[i] = Double.longBitsToDouble(records[start + HEAD_WORDS + i]);
        }
        receiver.accept(records[start], records[start + 1], values);
    }

    /** Where each record of the batch starts, in time order. Sorting the bare times gives each record's rank. */
    private int[] sortedStarts() {
        int size = words / stride;
        int[] starts = new int[size];
        if (direction.neverFalls()) {
            Arrays.setAll(starts, i -> i * stride);
            return starts;
        }
        reverseTies = runs.isEmpty() ? direction.isNewestFirst() : reverseTies;
        long[] times = new long[size];
        Arrays.setAll(times, i -> batch[i * stride]);
        Arrays.sort(times);
        int[] placed = new int[size];
        for (int i = 0; i < size; i++) {
            int start = (reverseTies ? size - 1 - i : i) * stride;
            int rank = firstNotBefore(times, batch[start]);
            starts[rank + placed[rank]++] = start;
        }
        return starts;
    }

    private static int firstNotBefore(long[] sorted, long time) {
        int low = 0;
        int high = sorted.length;
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (sorted[middle] < time) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

    private void spill() {
        try {
            if (file == null) {
                file = FileChannel.open(
                        Files.createTempFile("tocsin-", ".rows"),
                        StandardOpenOption.READ,
                        StandardOpenOption.WRITE,
                        StandardOpenOption.DELETE_ON_CLOSE);
            }
            long start = file.position();
            LongBuffer block = bytes.clear().asLongBuffer();
            int[] starts = sortedStarts();
            for (int i = 0; i < starts.length; i++) {
                block.put(batch, starts[i], stride);
                if (!block.hasRemaining() || i == starts.length - 1) {
                    bytes.clear().limit(block.position() * Long.BYTES);
                    while (bytes.hasRemaining()) {
                        file.write(bytes);
                    }
                    block.clear();
                }
            }
            runs.add(new Run(file, start, file.position()));
            words = 0;
        } catch (IOException e) {
            throw noRoom(e);
        }
    }

    public static UncheckedIOException noRoom(IOException cause) {
        return new UncheckedIOException(
                "cannot write a temporary file in " + System.getProperty("java.io.tmpdir") + ": " + cause.getMessage(),
                cause);
    }

    /** One sorted batch in the file, read a block at a time. */
    private final class Run {
        final long end;
        final long[] block = new long[blockWords];
        int at;

        private final FileChannel channel;
        private long position;
        private int filled;

        Run(FileChannel channel, long start, long end) {
            this.channel = channel;
            this.position = start;
            this.end = end;
        }

        boolean advance() throws IOException {
            at += stride;
            if (at < filled) {
                return true;
            }
            bytes.clear().limit((int) Math.min(bytes.capacity(), end - position));
            while (bytes.hasRemaining()) {
                if (channel.read(bytes, position + bytes.position()) < 0) {
                    throw new IOException("a temporary file was cut short");
                }
            }
            position += bytes.limit();
            filled = bytes.limit() / Long.BYTES;
            bytes.flip().asLongBuffer().get(block, 0, filled);
            at = 0;
            return filled > 0;
        }
    }
}
