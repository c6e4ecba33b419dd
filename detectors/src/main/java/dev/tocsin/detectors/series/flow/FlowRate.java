package dev.tocsin.detectors.series.flow;

import dev.tocsin.detectors.Evidence;
import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.series.Input;
import dev.tocsin.detectors.series.InputWarning;
import dev.tocsin.detectors.series.Intake;
import dev.tocsin.detectors.series.Monitor;
import dev.tocsin.detectors.series.Refusal;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.detectors.settings.Shared;
import dev.tocsin.detectors.state.Fields;
import java.time.Duration;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Turns the flow records of one series into packet rates. It settles each record's sampling rate and span, counts it in
 * the {@link PacketBins} that suit its exporter, and keeps a {@link FloodSummary} while the rate is high.
 */
@Internal
public final class FlowRate implements Intake {
    private static final Duration DEFAULT_GRACE = Duration.ofMinutes(2);
    private static final Duration DEFAULT_INTERVAL = Duration.ofSeconds(10);

    /** Exporters repeat their sampling rate at least this often. One that has given none by then does not sample. */
    private static final long SAMPLING_REFRESH_MICROS = Micros.of(Duration.ofMinutes(30));

    /** With no baseline, a rate is high if it is this many times the one before. */
    private static final double HIGH_WHILE_LEARNING = 1.25;

    private static final long NONE = Long.MIN_VALUE;

    /** A time at which nothing is final. */
    private static final long LONG_AGO = Long.MIN_VALUE / 2;

    private final long graceMicros;
    private final long intervalMicros;
    private final SamplingRates samplingRates = new SamplingRates();
    private final PacketBins.Counted counted = new PacketBins.Counted();
    private final Sample atLeast = new Sample();
    private final Consumer<Sample> passOn = this::passOn;
    private Consumer<Sample> measurements = rate -> {};
    private Consumer<InputWarning> warnings = warning -> {};

    private PacketBins bins;
    private @Nullable StitchedSpans stitched;

    /** Until this time a new series judges nothing while it waits for its sampling rate, which may scale all it has. */
    private long awaitsSamplingUntil = NONE;

    /** The end of the series' first record, and whether the latest record was of traffic that had been missing since. */
    private long beganMicros = NONE;

    private boolean wasMissing;

    /** Whether the latest record came in the first release's layout, which took every purge for a span. */
    private boolean lackedTiming;

    private boolean wasMisread;
    private double lastRate;
    private @Nullable FloodSummary summary;

    /** The stamp of the latest bin whose rate was high. */
    private long highMicros;

    public FlowRate(long graceMicros, long intervalMicros) {
        this.graceMicros = graceMicros;
        this.intervalMicros = intervalMicros;
        this.bins = new IntervalBins(graceMicros, intervalMicros, NONE);
    }

    public static long graceMicros(Settings settings) {
        long grace = Micros.of(settings.get(Monitor.GRACE, DEFAULT_GRACE));
        if (grace / intervalMicros(settings) > IntervalBins.MOST_INTERVALS) {
            throw Monitor.GRACE.error("spans more than " + IntervalBins.MOST_INTERVALS
                    + " intervals; shorten it or lengthen the interval");
        }
        return grace;
    }

    public static long intervalMicros(Settings settings) {
        return Micros.of(settings.get(Shared.INTERVAL, DEFAULT_INTERVAL));
    }

    /** The warning for packets that are in no rate. */
    public static InputWarning leftOut(double packets) {
        long count = Math.round(packets);
        return new InputWarning(
                "packets-left-out",
                count,
                "left out " + Text.count(count, "packet") + " from before the series began or from intervals that were"
                        + " already judged; if this goes on, shorten the exporter's active timeout or raise grace");
    }

    @Override
    public void warnTo(Consumer<InputWarning> warnings) {
        this.warnings = warnings;
    }

    @Override
    public @Nullable Refusal accept(Sample flow, Consumer<Sample> measurements) {
        this.measurements = measurements;
        counted.endMicros = flow.timeMicros();
        counted.spanMicros = FlowRecord.spanMicros(flow);
        if (bins.isLate(counted)) {
            return Refusal.late(counted.endMicros, bins.finalMicros());
        }
        FlowTiming timing = FlowRecord.timing(flow);
        wasMisread = lackedTiming && timing != FlowTiming.SPAN;
        lackedTiming = flow.size() == Input.FLOW.size();
        settleSampling(flow);
        if (timing == FlowTiming.STITCHED) {
            stitched = stitched == null ? new StitchedSpans() : stitched;
            counted.spanMicros = stitched.mend(counted.endMicros, counted.spanMicros, counted.packets);
        }
        double leftOut = switchBins(timing == FlowTiming.PURGE);
        long held = bins.holdMicros();
        if (bins.isLate(counted)) {
            leftOut += counted.packets;
            atLeast.set(counted.endMicros, 0);
        } else {
            leftOut += bins.add(counted, clockAt(counted.endMicros), passOn, atLeast);
        }
        wasMissing = leftOut > 0
                && bins.holdMicros() > held
                && timing == FlowTiming.SPAN
                && counted.spanMicros > (double) (counted.endMicros - beganMicros);
        if (leftOut >= 0.5) {
            warnings.accept(leftOut(leftOut));
        }
        return null;
    }

    private void settleSampling(Sample flow) {
        int exporter = FlowRecord.exporter(flow);
        double given = FlowRecord.sampling(flow);
        boolean isFirst = beganMicros == NONE;
        beganMicros = isFirst ? flow.timeMicros() : beganMicros;
        if (isFirst && given == 0) {
            long most = IntervalBins.MOST_INTERVALS * Math.min(intervalMicros, SAMPLING_REFRESH_MICROS);
            awaitsSamplingUntil = flow.timeMicros() + Math.min(SAMPLING_REFRESH_MICROS, most);
        } else if (given > 0 || flow.timeMicros() >= awaitsSamplingUntil) {
            if (flow.timeMicros() < awaitsSamplingUntil && samplingRates.isOnly(exporter)) {
                bins.scale(given);
            }
            awaitsSamplingUntil = NONE;
        }
        double known = samplingRates.of(exporter, given);
        counted.sampling = known > 0 ? known : 1;
        counted.packets = PacketBins.finite(FlowRecord.packets(flow) * (given > 0 ? 1 : counted.sampling));
    }

    private long clockAt(long timeMicros) {
        return timeMicros < awaitsSamplingUntil ? LONG_AGO : timeMicros;
    }

    /** Follows an exporter that has been set up differently. Returns the packets that this leaves out. */
    private double switchBins(boolean purges) {
        if (purges == bins instanceof PurgeBins) {
            return 0;
        }
        bins.flush(passOn);
        double leftOut = bins.openPackets();
        bins = newBins(purges, bins.finalMicros());
        return leftOut;
    }

    private PacketBins newBins(boolean purges, long finalMicros) {
        return purges
                ? new PurgeBins(graceMicros, intervalMicros, finalMicros)
                : new IntervalBins(graceMicros, intervalMicros, finalMicros);
    }

    private void passOn(Sample rate) {
        measurements.accept(rate);
        lastRate = rate.value();
        if (summary != null) {
            summary.fade();
            summary = rate.timeMicros() < highMicros ? summary : null;
        }
    }

    /** Whether the record just taken shows that every rate so far lacked a flow that its exporter was still holding. */
    public boolean showsRatesWereTooLow() {
        return wasMissing;
    }

    /** Whether the record just taken shows that the rates so far were the spikes and zeros of purges read as spans. */
    public boolean showsRatesWereMisread() {
        return wasMisread;
    }

    /** The least that one of the open bins will show, given the record just taken. */
    public Sample atLeast() {
        return atLeast;
    }

    /**
     * Adds the record just taken to the summary if its bin is high, which is halfway from the expected rate to an alarm.
     * {@code baseline} is null while the series is learning.
     */
    public void summarise(Sample flow, @Nullable Evidence baseline) {
        double high = baseline == null ? HIGH_WHILE_LEARNING * lastRate : baseline.expected() / 2 + baseline.high() / 2;
        if (atLeast.value() > high && FlowRecord.isDescribed(flow)) {
            if (summary == null) {
                summary = new FloodSummary();
                highMicros = NONE;
            }
            summary.add(flow, counted.packets, counted.sampling);
            highMicros = Math.max(highMicros, atLeast.timeMicros());
        }
    }

    /** What the packets of the present rise are, or nothing if that is not known. */
    public String describeFlood() {
        return summary == null ? "" : summary.describe();
    }

    /** Takes the series to have been idle until this time, and passes on the next rate that is then final, if any. */
    public boolean passIdle(long timeMicros, Consumer<Sample> measurements) {
        this.measurements = measurements;
        return bins.releaseOne(clockAt(timeMicros), passOn);
    }

    /** How long the series must be idle before {@link #flush} loses nothing that its exporter still holds. */
    public long holdMicros() {
        return Math.max(bins.holdMicros(), awaitsSamplingUntil == NONE ? 0 : SAMPLING_REFRESH_MICROS);
    }

    @Override
    public void flush(Consumer<Sample> measurements) {
        this.measurements = measurements;
        bins.flush(passOn);
    }

    @Override
    public boolean isHolding() {
        return bins.isHolding();
    }

    /** Version 1 is the first part of {@link IntervalBins}. */
    @Override
    public void transfer(Fields fields) {
        if (fields.version() == 1) {
            bins.transfer(fields);
            beganMicros = LONG_AGO;
            lackedTiming = true;
            return;
        }
        boolean purges = fields.of(bins instanceof PurgeBins);
        bins = fields.isLoading() ? newBins(purges, NONE) : bins;
        bins.transfer(fields);
        samplingRates.transfer(fields);
        awaitsSamplingUntil = fields.of(awaitsSamplingUntil);
        beganMicros = fields.of(beganMicros);
        lackedTiming = fields.of(lackedTiming);
        lastRate = fields.of(lastRate);
        if (fields.of(stitched != null)) {
            stitched = stitched == null ? new StitchedSpans() : stitched;
            stitched.transfer(fields);
        }
        if (fields.of(summary != null)) {
            summary = summary == null ? new FloodSummary() : summary;
            summary.transfer(fields);
            highMicros = fields.of(highMicros);
        }
    }
}
