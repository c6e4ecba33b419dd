package dev.tocsin.detectors.series.flow;

import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.series.Intake;
import dev.tocsin.detectors.series.Monitor;
import dev.tocsin.detectors.series.Refusal;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.detectors.settings.Shared;
import dev.tocsin.detectors.state.Fields;
import java.time.Duration;
import java.util.Arrays;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Turns flow records into a packet rate per interval. A flow's packets are spread evenly over its span. An interval is
 * final once a flow has ended a grace period after it; the share of a flow that falls in final intervals is left out,
 * since moving it would make a spike. Intervals are aligned to the epoch, and each rate is stamped with its end.
 */
@Internal
public final class FlowRate implements Intake {
    private static final Duration DEFAULT_GRACE = Duration.ofMinutes(2);
    private static final Duration DEFAULT_INTERVAL = Duration.ofSeconds(10);

    /** The most intervals that may be open, and the longest run of zeros; a longer gap is a break in the series. */
    private static final int MOST_INTERVALS = 4096;

    private final long graceMicros;
    private final long intervalMicros;
    private final Sample rate = new Sample();

    /** The packets of the intervals from {@link #first} on. */
    private double[] open = new double[0];

    private long first = Long.MIN_VALUE;
    private double lastPackets = Double.NaN;

    public FlowRate(long graceMicros, long intervalMicros) {
        this.graceMicros = graceMicros;
        this.intervalMicros = intervalMicros;
    }

    public static long graceMicros(Settings settings) {
        long grace = Micros.of(settings.get(Monitor.GRACE, DEFAULT_GRACE));
        if (grace / intervalMicros(settings) > MOST_INTERVALS) {
            throw Monitor.GRACE.error(
                    "spans more than " + MOST_INTERVALS + " intervals; shorten it or lengthen the interval");
        }
        return grace;
    }

    public static long intervalMicros(Settings settings) {
        return Micros.of(settings.get(Shared.INTERVAL, DEFAULT_INTERVAL));
    }

    @Override
    public @Nullable Refusal accept(Sample flow, Consumer<Sample> measurements) {
        long end = flow.timeMicros();
        double span = flow.value(1) * Micros.SECOND;
        long last = Math.floorDiv(span > 0 ? end - 1 : end, intervalMicros);
        if (last < first) {
            return Refusal.late(end, first * intervalMicros);
        }
        release(Math.min(last, Math.floorDiv(end - graceMicros, intervalMicros)), measurements);
        if (last - first >= open.length) {
            open = Arrays.copyOf(open, (int) (last - first + 1));
        }
        for (long interval = last; interval >= first; interval--) {
            double from = (double) (end - Math.min(end, (interval + 1) * intervalMicros));
            double to = Math.min(span, (double) (end - interval * intervalMicros));
            int at = (int) (interval - first);
            open[at] = Math.min(Double.MAX_VALUE, open[at] + flow.value(0) * (span > 0 ? (to - from) / span : 1));
            if (to >= span) {
                break;
            }
        }
        return null;
    }

    /**
     * An open interval may still lack flows that have not been exported, so it can prove a rise but not a drop. This
     * lets go only up to the last interval that is at least as busy as the latest final one.
     */
    @Override
    public void flush(Consumer<Sample> measurements) {
        while (isHolding()) {
            release(first + provable(), measurements);
        }
    }

    @Override
    public boolean isHolding() {
        return provable() > 0;
    }

    private int provable() {
        int count = open.length;
        // Shares of equal flows differ in the last bits.
        while (count > 0 && open[count - 1] < lastPackets * (1 - 1e-9)) {
            count--;
        }
        return count;
    }

    /** Makes every interval before {@code next} final. Zeros before the series' first packet are not part of it. */
    private void release(long next, Consumer<Sample> measurements) {
        if (next <= first) {
            return;
        }
        boolean isBreak = next - open.length - MOST_INTERVALS > first;
        int count = isBreak ? open.length : (int) (next - first);
        for (int i = 0; i < count; i++) {
            emit(first + i, i < open.length ? open[i] : 0, measurements);
        }
        open = Arrays.copyOfRange(open, Math.min(count, open.length), open.length);
        first = next;
        lastPackets = isBreak ? Double.NaN : lastPackets;
    }

    private void emit(long interval, double packets, Consumer<Sample> measurements) {
        if (packets > 0 || !Double.isNaN(lastPackets)) {
            lastPackets = packets;
            double perSecond = Math.min(Double.MAX_VALUE, packets / Micros.toSeconds(intervalMicros));
            measurements.accept(rate.set((interval + 1) * intervalMicros, perSecond));
        }
    }

    @Override
    public void transfer(Fields fields) {
        first = fields.of(first);
        lastPackets = fields.of(lastPackets);
        int length = fields.length(open.length);
        open = length == open.length ? open : new double[length];
        fields.each(open);
    }
}
