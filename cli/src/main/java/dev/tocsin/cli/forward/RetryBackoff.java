package dev.tocsin.cli.forward;

import dev.tocsin.detectors.Text;
import java.time.Duration;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One run of failed attempts to reach a peer: how long to pause after each, and what the log says about them. */
final class RetryBackoff {
    private static final Logger LOG = LoggerFactory.getLogger(RetryBackoff.class);
    private static final Duration FIRST_PAUSE = Duration.ofMillis(250);
    private static final Duration LONGEST_PAUSE = Duration.ofSeconds(15);
    private static final int ATTEMPTS_PER_REMINDER = 20;

    private final String peer;
    private long attempts;
    private String reported = "";

    RetryBackoff(String peer) {
        this.peer = peer;
    }

    /** Notes a failure, and gives the pause before the next attempt. */
    Duration failed(String why) {
        attempts++;
        if (!why.equals(reported) || attempts % ATTEMPTS_PER_REMINDER == 0) {
            LOG.warn("Waiting for {}; the alerts are kept in Kafka meanwhile: {}", peer, why);
            reported = why;
        }
        Duration doubled = FIRST_PAUSE.multipliedBy(1L << Math.min(attempts - 1, 10));
        return doubled.compareTo(LONGEST_PAUSE) < 0 ? doubled : LONGEST_PAUSE;
    }

    void succeeded() {
        if (attempts > 0) {
            LOG.info("Reached {} after {}", peer, Text.count(attempts, "failed attempt"));
        }
        attempts = 0;
        reported = "";
    }
}
