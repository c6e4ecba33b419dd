package dev.tocsin.schemas.wire;

/**
 * A record that will never be readable. It has no stack trace, so that a flood of them is cheap. The message may quote
 * the record or its schema, so it is not to be trusted.
 */
public final class BadRecordException extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final Reason reason;

    /** What is wrong with a record. */
    public enum Reason {
        /** The bytes are not the wire format, or do not fit the schema that they name. */
        UNDECODABLE("undecodable"),
        /** The registry has no schema with the record's id. */
        UNKNOWN_SCHEMA("unknown-schema"),
        /** The record's schema lacks a field that is needed, or gives it another type. */
        INCOMPATIBLE_SCHEMA("incompatible-schema"),
        /** The value, or a field that is needed, is null. */
        NULL_VALUE("null-value"),
        /** The time is out of range, or its unit is in doubt. */
        BAD_TIME("invalid-time");

        private final String code;

        Reason(String code) {
            this.code = code;
        }

        /** The word in dead letters and metrics. It never changes. */
        public String code() {
            return code;
        }
    }

    public BadRecordException(Reason reason, String message) {
        super(message, null, false, false);
        this.reason = reason;
    }

    public Reason reason() {
        return reason;
    }

    static BadRecordException undecodable(String message) {
        return new BadRecordException(Reason.UNDECODABLE, message);
    }

    static BadRecordException incompatible(String message) {
        return new BadRecordException(Reason.INCOMPATIBLE_SCHEMA, message);
    }

    static BadRecordException isNull(String what) {
        return new BadRecordException(Reason.NULL_VALUE, what + " is null");
    }
}
