package dev.tocsin.detectors.series.counter;

import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.series.InputWarning;
import dev.tocsin.detectors.state.Fields;
import java.util.function.Consumer;

/** Tells the operator when a counter cannot be read, at most once an hour for each cause. */
final class CounterWarnings {
    private static final long EVERY = 3600 * Micros.SECOND;

    private Consumer<InputWarning> target = warning -> {};
    private long nextTooFastMicros = Long.MIN_VALUE;
    private long nextUnreadableMicros = Long.MIN_VALUE;

    void sendTo(Consumer<InputWarning> warnings) {
        target = warnings;
    }

    void wrapsTooFast(long time, double rate, double pollSeconds) {
        if (time >= nextTooFastMicros) {
            nextTooFastMicros = time + EVERY;
            target.accept(new InputWarning(
                    "counter-too-fast",
                    1,
                    "the 32-bit counter wraps too fast to be read safely: about every "
                            + Text.seconds(CounterWidth.RANGE / rate) + ", with a poll every "
                            + Text.seconds(pollSeconds)
                            + ", so a flood of over " + Text.number(CounterWidth.RANGE / pollSeconds)
                            + " packets/s reads as less; poll a 64-bit counter, or poll more often"));
        }
    }

    void unreadable(long time, int polls, String cause) {
        if (time >= nextUnreadableMicros) {
            nextUnreadableMicros = time + EVERY;
            target.accept(new InputWarning(
                    "counter-unreadable",
                    1,
                    "the counter has given no rate for " + Text.count(polls, "poll") + ", because " + cause));
        }
    }

    void transfer(Fields fields) {
        nextTooFastMicros = fields.of(nextTooFastMicros);
        nextUnreadableMicros = fields.of(nextUnreadableMicros);
    }
}
