package dev.tocsin.schemas.registry;

import java.io.IOException;
import java.net.ConnectException;
import java.net.SocketTimeoutException;
import java.net.UnknownHostException;
import java.net.http.HttpTimeoutException;
import java.nio.channels.UnresolvedAddressException;
import java.security.cert.CertificateException;
import java.util.concurrent.TimeoutException;
import javax.net.ssl.SSLException;

/** Puts the JDK's network exceptions, many of which have no message, into an operator's words. */
public final class NetworkFailure {
    private NetworkFailure() {}

    /** Why a connection or request failed. The text may quote the peer, so it is not to be trusted. */
    public static String describe(Throwable failure) {
        String words = null;
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (cause instanceof UnknownHostException || cause instanceof UnresolvedAddressException) {
                return "unknown host";
            } else if (cause instanceof TimeoutException
                    || cause instanceof HttpTimeoutException
                    || cause instanceof SocketTimeoutException) {
                return "no answer in time";
            } else if (cause instanceof CertificateException) {
                return String.valueOf(cause.getMessage()).contains("PKIX path building")
                        ? "its TLS certificate is not signed by a trusted authority"
                        : "its TLS certificate is not accepted: " + cause.getMessage();
            } else if (cause instanceof ConnectException) {
                words = "connection refused";
            } else if (cause instanceof SSLException) {
                words = "TLS failed: " + cause.getMessage();
            } else if (words == null && cause instanceof IOException) {
                words = cause.getMessage();
            }
        }
        return words == null ? failure.getClass().getSimpleName() : words;
    }
}
