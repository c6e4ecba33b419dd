package dev.tocsin.schemas.registry;

/** A definite refusal, such as an incompatible schema. Asking again will not help. */
public final class RegistryException extends RuntimeException {
    private static final long serialVersionUID = 1;

    public RegistryException(String message) {
        super(message);
    }

    public RegistryException(String message, Throwable cause) {
        super(message, cause);
    }
}
