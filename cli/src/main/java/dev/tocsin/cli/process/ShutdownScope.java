package dev.tocsin.cli.process;

import dev.tocsin.detectors.Internal;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Closes what a long-running command has opened, newest first, whether the command ends or is sent SIGTERM or SIGINT.
 * A stop that was asked for and went cleanly exits with 0.
 */
@Internal
public final class ShutdownScope implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(ShutdownScope.class);

    private final Deque<AutoCloseable> opened = new ArrayDeque<>();
    private final Thread hook;
    private boolean clean = true;

    /** Opens something that needs closing. */
    @FunctionalInterface
    public interface Opener<T> {
        T open() throws IOException;
    }

    /** {@code stopIsSuccess} is for a service; a job that is stopped keeps the signal's own exit status. */
    public ShutdownScope(boolean stopIsSuccess) {
        hook = new Thread(
                () -> {
                    LOG.info("Stopping");
                    boolean closed = closeAll();
                    if (stopIsSuccess) {
                        Runtime.getRuntime().halt(closed ? 0 : 1);
                    }
                },
                "tocsin-stop");
        Runtime.getRuntime().addShutdownHook(hook);
    }

    /** A signal waits for a start that is under way, so nothing is left half open. */
    public synchronized <T extends AutoCloseable> T open(Opener<T> opener) throws IOException {
        T resource = opener.open();
        opened.push(resource);
        return resource;
    }

    private synchronized boolean closeAll() {
        while (!opened.isEmpty()) {
            try {
                opened.pop().close();
            } catch (Exception e) {
                clean = false;
                LOG.warn("Could not stop cleanly: {}", ExitStatus.describe(e));
            }
        }
        return clean;
    }

    @Override
    public void close() {
        try {
            Runtime.getRuntime().removeShutdownHook(hook);
        } catch (IllegalStateException e) {
            // The hook is already running, and ends the process.
        }
        closeAll();
    }
}
