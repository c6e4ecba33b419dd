package dev.tocsin.cli.forward;

import dev.tocsin.schemas.registry.NetworkFailure;
import java.security.cert.CertificateException;
import java.time.Duration;

/** An attempt that failed. Some of its alerts may have arrived all the same. The message holds no secret. */
final class DeliveryException extends Exception {
    private static final long serialVersionUID = 1;

    private final boolean refusal;
    private final Duration retryAfter;

    private DeliveryException(String message, boolean refusal, Duration retryAfter) {
        super(message);
        this.refusal = refusal;
        this.retryAfter = retryAfter;
    }

    /** A fault that may well pass by itself. */
    static DeliveryException passing(String why) {
        return passing(why, Duration.ZERO);
    }

    static DeliveryException passing(String why, Duration retryAfter) {
        return new DeliveryException(why, false, retryAfter);
    }

    /** A fault that lasts until someone changes a setting. */
    static DeliveryException refusal(String why) {
        return new DeliveryException(why, true, Duration.ZERO);
    }

    /** The cause is not kept, since the JDK quotes what a peer sent, and a peer may echo the request. */
    static DeliveryException of(Throwable failure) {
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (cause instanceof CertificateException) {
                return refusal(NetworkFailure.describe(failure));
            }
        }
        return passing(NetworkFailure.describe(failure));
    }

    boolean isRefusal() {
        return refusal;
    }

    /** The least pause that the receiver asked for. */
    Duration retryAfter() {
        return retryAfter;
    }
}
