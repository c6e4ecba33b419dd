package dev.tocsin.detectors.series;

import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Text;

/**
 * Why a record was not used. No detector has seen it.
 *
 * @param reason a stable code: one of the constants here, or a decoder's own
 * @param detail the cause, for people
 */
public record Refusal(String reason, String detail) {
    public static final String NO_KEY = "no-key";
    public static final String BAD_KEY = "bad-key";
    public static final String UNDECODABLE = "undecodable";
    public static final String INVALID_VALUE = "invalid-value";
    public static final String INVALID_TIME = "invalid-time";
    public static final String FUTURE_TIME = "future-time";
    public static final String UNKNOWN_CHANNEL = "unknown-channel";
    public static final String LATE = "late";
    public static final String DUPLICATE = "duplicate";

    @Internal
    public static Refusal late(long timeMicros, long reachedMicros) {
        return new Refusal(
                LATE,
                "the time " + Text.time(timeMicros) + " is before " + Text.time(reachedMicros)
                        + ", which this series has already reached");
    }

    @Internal
    public static Refusal duplicate(long timeMicros) {
        return new Refusal(DUPLICATE, "this series already has a measurement at " + Text.time(timeMicros));
    }
}
