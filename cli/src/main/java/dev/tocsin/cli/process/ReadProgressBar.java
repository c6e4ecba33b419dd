package dev.tocsin.cli.process;

import dev.tocsin.detectors.Internal;
import java.util.concurrent.TimeUnit;
import me.tongfei.progressbar.DelegatingProgressBarConsumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;
import org.jspecify.annotations.Nullable;

/** A bar over the bytes being read. It appears only on a terminal, and only once the work has taken a second. */
@Internal
public final class ReadProgressBar implements AutoCloseable {
    private static final int WIDTH = 78;

    private final Console console;
    private final long totalBytes;
    private final long dueNanos = System.nanoTime() + TimeUnit.SECONDS.toNanos(1);
    private long doneBytes;
    private @Nullable ProgressBar bar;

    /** {@code totalBytes} is 0 when unknown. */
    public ReadProgressBar(Console console, long totalBytes) {
        this.console = console;
        this.totalBytes = totalBytes;
    }

    public void advance(long bytes) {
        doneBytes += bytes;
        if (bar == null && console.terminal() && totalBytes > 0 && System.nanoTime() - dueNanos > 0) {
            bar = new ProgressBarBuilder()
                    .setTaskName("Reading")
                    .setInitialMax(totalBytes)
                    .setUnit(" kB", 1000)
                    .setStyle(ProgressBarStyle.ASCII)
                    .setUpdateIntervalMillis(200)
                    .setConsumer(new DelegatingProgressBarConsumer(
                            line -> console.err().append("\r" + line).flush(), WIDTH))
                    .build();
        }
        if (bar != null) {
            bar.stepTo(Math.min(doneBytes, totalBytes));
        }
    }

    @Override
    public void close() {
        if (bar != null) {
            bar.close();
            bar = null;
            console.eraseProgress();
        }
    }
}
