package dev.tocsin.cli.forward;

/** Reading or forwarding cannot go on. The message is one line and holds no secret. */
final class ForwardException extends RuntimeException {
    private static final long serialVersionUID = 1;

    ForwardException(String message) {
        super(message);
    }
}
