package dev.tocsin.cli.forward;

import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;

/** A request to stop, which cuts every pause short. Closing makes the request, and waits for the work to end. */
public final class Stop implements AutoCloseable {
    private static final Duration GRACE = Duration.ofSeconds(20);

    private final CountDownLatch requested = new CountDownLatch(1);
    private final Semaphore working = new Semaphore(1);

    /** Runs the work on this thread. It must end soon after the request. */
    public void guard(Runnable work) {
        working.acquireUninterruptibly();
        try {
            work.run();
        } finally {
            working.release();
        }
    }

    boolean isRequested() {
        return requested.getCount() == 0;
    }

    /** Whether the whole pause passed with no request to stop. */
    boolean pause(Duration length) {
        try {
            return !requested.await(length.toMillis(), TimeUnit.MILLISECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return false;
        }
    }

    @Override
    public void close() {
        requested.countDown();
        try {
            if (working.tryAcquire(GRACE.toSeconds(), TimeUnit.SECONDS)) {
                working.release();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
