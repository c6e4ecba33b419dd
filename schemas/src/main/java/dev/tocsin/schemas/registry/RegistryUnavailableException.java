package dev.tocsin.schemas.registry;

/**
 * The registry gave no answer about a schema: it is down, it refuses our credentials, or something else answered in its
 * place. None of that is a record's fault, so the caller waits and asks again.
 */
public final class RegistryUnavailableException extends RuntimeException {
    private static final long serialVersionUID = 1;

    public RegistryUnavailableException(String message) {
        super(message);
    }

    public RegistryUnavailableException(String message, Throwable cause) {
        super(message, cause);
    }
}
