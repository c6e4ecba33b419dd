package dev.tocsin.traces.table.format;

import dev.tocsin.detectors.Internal;
import dev.tocsin.traces.ReadLog;
import dev.tocsin.traces.table.sort.ExternalSorter;
import java.io.ByteArrayInputStream;
import java.io.Closeable;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.SequenceInputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/**
 * What has come through a pipe so far, kept in a temporary file so that it can be read more than once. A thread of its
 * own does the reading, because only so can a silent writer be told from one that has finished.
 */
@Internal
public final class PipeSpool implements Closeable {
    private final InputStream pipe;
    private final ReadLog log;
    private final Path file;
    private final OutputStream out;
    private final byte[] block = new byte[1 << 18];
    private final ExecutorService reader = Executors.newSingleThreadExecutor(task -> {
        Thread thread = new Thread(task, "pipe-reader");
        thread.setDaemon(true);
        return thread;
    });
    private @Nullable Future<Integer> pending;
    private long size;
    private long wholeLines;
    private boolean ended;

    public PipeSpool(InputStream pipe, ReadLog log) throws IOException {
        this.pipe = pipe;
        this.log = log;
        file = Files.createTempFile("tocsin-", ".table");
        file.toFile().deleteOnExit();
        out = Files.newOutputStream(file);
    }

    /** Copies until the pipe ends, which gives true, or until its writer has kept us waiting this long in all. */
    public boolean gather(long patienceNanos) throws IOException {
        for (long left = patienceNanos; !ended && left > 0; ) {
            long start = System.nanoTime();
            int count = next(left);
            left -= System.nanoTime() - start;
            try {
                out.write(block, 0, count);
            } catch (IOException e) {
                throw ExternalSorter.noRoom(e);
            }
            int last = count;
            while (last > 0 && block[last - 1] != '\n') {
                last--;
            }
            wholeLines = last > 0 ? size + last : wholeLines;
            size += count;
        }
        return ended;
    }

    public boolean hasEnded() {
        return ended;
    }

    public File file() {
        return file.toFile();
    }

    /** How much of the file can be read as a table: all of it at the end, and until then its whole lines. */
    public long usableBytes() {
        return ended ? size : wholeLines;
    }

    /** Everything from the first byte, and then the rest as it arrives, which is not kept. {@code onResume} runs once the pipe is the caller's thread's again. */
    public InputStream follow(Runnable onResume) throws IOException {
        InputStream inFlight = new InputStream() {
            private @Nullable InputStream arrived;

            @Override
            public int read() throws IOException {
                return arrived().read();
            }

            @Override
            public int read(byte[] into, int offset, int length) throws IOException {
                return arrived().read(into, offset, length);
            }

            private InputStream arrived() throws IOException {
                if (arrived == null) {
                    log.waiting();
                    arrived = new ByteArrayInputStream(block, 0, next(Long.MAX_VALUE));
                    onResume.run();
                }
                return arrived;
            }
        };
        return new SequenceInputStream(Collections.enumeration(List.of(Files.newInputStream(file), inFlight, pipe)));
    }

    @Override
    public void close() throws IOException {
        reader.shutdownNow();
        out.close();
        Files.deleteIfExists(file);
    }

    /** The number of new bytes in the block: none at the end, or if none came in time. */
    private int next(long timeoutNanos) throws IOException {
        if (pending == null) {
            pending = reader.submit(() -> pipe.read(block));
        }
        try {
            int count = pending.get(timeoutNanos, TimeUnit.NANOSECONDS);
            pending = null;
            ended = count < 0;
            return Math.max(count, 0);
        } catch (TimeoutException e) {
            return 0;
        } catch (ExecutionException e) {
            throw e.getCause() instanceof IOException cause ? cause : new IOException(e.getCause());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IOException("interrupted", e);
        }
    }
}
