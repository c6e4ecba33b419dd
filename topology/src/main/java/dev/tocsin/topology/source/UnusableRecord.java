package dev.tocsin.topology.source;

import dev.tocsin.detectors.series.Refusal;

/** A record that holds no usable measurement. It is thrown for bad input, so it carries no stack trace. */
final class UnusableRecord extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final String reason;

    UnusableRecord(String reason, String detail) {
        super(detail, null, false, false);
        this.reason = reason;
    }

    Refusal refusal() {
        return new Refusal(reason, String.valueOf(getMessage()));
    }
}
