package dev.tocsin.cli.registry;

/** A refusal, with Confluent's error code. The first three digits of the code are the HTTP status. */
final class ApiException extends RuntimeException {
    static final int NO_SUBJECT = 40401;
    static final int NO_VERSION = 40402;
    static final int NO_SCHEMA = 40403;
    static final int NO_SUBJECT_CONFIG = 40408;
    static final int INCOMPATIBLE = 40901;
    static final int INVALID_SCHEMA = 42201;
    static final int INVALID_VERSION = 42202;
    static final int INVALID_LEVEL = 42203;
    static final int STORE_FAILED = 50001;
    private static final long serialVersionUID = 1;

    private final int code;

    ApiException(int code, String message) {
        super(message);
        this.code = code;
    }

    int code() {
        return code;
    }

    int status() {
        return code > 999 ? code / 100 : code;
    }
}
