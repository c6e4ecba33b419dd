package dev.tocsin.detectors;

/** A wrong call, setting or input file. The message names the place, the cause and what to do. */
public class InputException extends IllegalArgumentException {
    private static final long serialVersionUID = 1;

    public InputException(String message) {
        super(message);
    }

    public InputException(String message, Throwable cause) {
        super(message, cause);
    }
}
