package dev.tocsin.detectors.series;

import dev.tocsin.detectors.Evidence;
import dev.tocsin.detectors.Fingerprint;
import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.Verdict;
import dev.tocsin.detectors.series.clock.ClockGuard;
import dev.tocsin.detectors.series.clock.RestampingListener;
import dev.tocsin.detectors.series.counter.CounterRate;
import dev.tocsin.detectors.series.flow.FlowRate;
import dev.tocsin.detectors.state.Fields;
import dev.tocsin.detectors.state.Pages;
import dev.tocsin.detectors.state.StateException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One key of one monitor, from record to alert. The pipeline and backtests both run this class, so they raise the same
 * alerts. One thread uses it at a time.
 *
 * <p>Its saved form, big-endian, beside its {@link Pages}:
 *
 * <pre>
 * format version (1) | monitor's fingerprint (8) | SilenceTracker | ChangeIncidents | ClockGuard | length (4), Intake | detector's version (4), length (4), Detector
 * </pre>
 *
 * The first five parts do not depend on the model, so an incident can be closed after the model has changed. Format 1
 * has no {@link ClockGuard}.
 */
public final class Series {
    private static final int FORMAT = 2;

    private final Monitor monitor;
    private final String key;
    private final Intake intake;
    private final SilenceTracker silence;

    private Pages pages;
    private ChangeIncidents changes;
    private @Nullable FlowFollower flows;
    private ClockGuard clock;

    private SeriesListener listener = alert -> {};
    private @Nullable RestampingListener restamping;
    private final Consumer<Sample> judge = this::judge;
    private long acceptingMicros;
    private boolean heard = true;

    /** A series that has seen nothing. */
    public Series(Monitor monitor, String key) {
        this(monitor, key, new Pages());
    }

    private Series(Monitor monitor, String key, Pages pages) {
        this.monitor = monitor;
        this.key = key;
        this.intake = monitor.newIntake();
        startDetector(pages);
        this.silence = new SilenceTracker(monitor, key);
        this.clock = newClock();
        if (intake instanceof CounterRate counter && monitor.rules().newNormalAfter() != null) {
            counter.holdFirstRates();
        }
        intake.warnTo(warning -> listener.warn(warning));
    }

    private void startDetector(Pages on) {
        pages = on;
        long seed = Fingerprint.of(monitor.name()).and(key).bits();
        changes = new ChangeIncidents(monitor, key, monitor.model().newDetector(pages, seed));
        flows = intake instanceof FlowRate rate ? new FlowFollower(rate, changes) : null;
    }

    private ClockGuard newClock() {
        return new ClockGuard(monitor.kind(), monitor.input(), monitor.graceMicros(), new Believed());
    }

    /**
     * A series as it was saved. If that was under another model it learns again and reads no page, and the listener
     * hears an open incident close.
     *
     * @throws StateException if a later release saved it
     */
    public static Series restore(
            Monitor monitor, String key, byte[] saved, Pages.Source pages, SeriesListener listener) {
        StateException.requireKnown("the state of " + Text.quote(key), saved[0], FORMAT);
        boolean sameModel = ByteBuffer.wrap(saved).getLong(1) == monitor.fingerprint();
        Series series = new Series(monitor, key, sameModel ? new Pages(pages) : new Pages());
        Fields.load(saved[0], saved, fields -> series.transfer(fields, sameModel));
        if (!sameModel) {
            series.listener = listener;
            series.changes.abandon(
                    series.clock.innerOf(series.newestMicros()),
                    "model-changed",
                    "Closed because the monitor's model changed; the series is learning again and may still be abnormal.",
                    series.changeListener());
            series.clock = series.newClock();
            series.changes.restart();
            series.silence.restart();
        }
        return series;
    }

    /**
     * Takes a record that has passed the {@link Screen}, or says why it is too late. One that has jumped far ahead waits
     * until later records agree with it.
     */
    public @Nullable Refusal accept(Sample record, SeriesListener listener) {
        this.listener = listener;
        return clock.accept(record);
    }

    /** The guard of the series' clock. What a call to it sets off goes to this listener. */
    @Internal
    public ClockGuard clock(SeriesListener listener) {
        this.listener = listener;
        return clock;
    }

    /** The guard of the series' clock, to look at. */
    @Internal
    public ClockGuard clock() {
        return clock;
    }

    /** Opens a silence incident if, by this time on the series' clock, a record is overdue. */
    public void tick(long timeMicros, SeriesListener listener) {
        if (silence.isOverdueAt(timeMicros)) {
            idleUntil(newestMicros() + monitor.silentAfterMicros(), listener);
            silence.open(listener);
        }
    }

    /** Judges the records that are held back for a grace period, because no more are coming for now. */
    public void flush(SeriesListener listener) {
        this.listener = listener;
        intake.flush(judge);
    }

    /** Flushes a series that is known to have had no record until this time on its clock. For flows, that time is zeros. */
    @Internal
    public void idleUntil(long timeMicros, SeriesListener listener) {
        flush(listener);
        if (flows != null) {
            flows.idleUntil(clock.innerOf(timeMicros), judge);
        }
    }

    /** How long this series must be idle before it is flushed. A slow exporter makes that longer than the monitor's. */
    @Internal
    public long holdMicros() {
        return flows == null ? monitor.holdMicros() : flows.holdMicros();
    }

    /** Closes the open incidents of a series that is about to be deleted. */
    public void forget(SeriesListener listener) {
        flush(listener);
        String message = "Closed because the series has not reported for so long that it was forgotten.";
        changes.abandon(clock.innerOf(newestMicros()), "forgotten", message, changeListener());
        silence.abandon("forgotten", message, listener);
    }

    private void learnAgain(long timeMicros) {
        String message =
                "Closed because the series' earlier rates were misread; it is learning again and may still be abnormal.";
        changes.abandon(timeMicros, "model-changed", message, changeListener());
        startDetector(new Pages());
        pages.markAllChanged();
    }

    private void judge(Sample measurement) {
        hear();
        changes.judge(measurement, flows == null ? 0 : flows.holdMicros(), changeListener());
    }

    /** The listener for whatever runs on the intake's clock. */
    private SeriesListener changeListener() {
        return flows == null ? restamped() : flows.describingTo(restamped());
    }

    private SeriesListener restamped() {
        if (clock.isUnshifted()) {
            return listener;
        } else if (restamping == null || !restamping.listener().equals(listener)) {
            restamping = new RestampingListener(clock, listener);
        }
        return restamping;
    }

    /** A silence ends before the record that ends it is judged. */
    private void hear() {
        if (!heard) {
            heard = true;
            silence.heard(acceptingMicros, listener);
        }
    }

    /** Hands over the pages that changed since the last save, and returns the rest of the state. */
    public byte[] save(Pages.Sink changedPages) {
        byte[] saved = Fields.save(FORMAT, fields -> transfer(fields, true));
        pages.saveChanged(changedPages);
        return saved;
    }

    private void transfer(Fields fields, boolean sameModel) {
        fields.of((byte) FORMAT);
        fields.of(monitor.fingerprint());
        silence.transfer(fields);
        changes.transfer(fields);
        if (fields.version() == 1) {
            clock.resume(silence.firstMicros(), silence.newestMicros(), silence.records());
        } else {
            clock.transfer(fields);
        }
        nested(fields, fields.version(), sameModel, intake::transfer);
        int known = monitor.model().stateVersion();
        int version = fields.of(known);
        if (sameModel) {
            StateException.requireKnown("the state of the detector", version, known);
        }
        nested(fields, version, sameModel, changes.detector()::transfer);
    }

    private static void nested(Fields fields, int version, boolean wanted, Consumer<Fields> part) {
        byte[] bytes = fields.of(fields.isLoading() ? new byte[0] : Fields.save(version, part));
        if (fields.isLoading() && wanted) {
            Fields.load(version, bytes, part);
        }
    }

    /** The latest believed time of any record since the clock last stepped, or {@code Long.MIN_VALUE}. */
    public long newestMicros() {
        return silence.newestMicros();
    }

    /** How many measurements the detector has judged. */
    public long samples() {
        return changes.samples();
    }

    /** The latest verdict: {@code LEARNING} until the warm-up is over. */
    public Verdict verdict() {
        return changes.verdict();
    }

    /** The numbers behind the latest verdict; zeros while learning. */
    public Evidence evidence() {
        return changes.evidence();
    }

    /** The ids of the incidents that are open: of changes, and of a silence. */
    public List<String> openIncidents() {
        return Stream.concat(changes.open(), Stream.of(silence.incident()))
                .filter(IncidentLifecycle::isOpen)
                .map(IncidentLifecycle::id)
                .toList();
    }

    public int openIncidentCount() {
        return changes.openCount() + (silence.incident().isOpen() ? 1 : 0);
    }

    /** Whether the series has been reporting and is not known to have stopped. */
    public boolean isReporting() {
        return silence.isReporting();
    }

    /** Whether {@link #flush} has anything to do. */
    public boolean isHolding() {
        return intake.isHolding();
    }

    /** The bytes of the pages in memory. */
    public long residentBytes() {
        return pages.residentBytes();
    }

    /** Takes the records whose time is believed. */
    private final class Believed implements ClockGuard.Target {
        @Override
        public @Nullable Refusal take(Sample record, long stampMicros) {
            acceptingMicros = stampMicros;
            tick(stampMicros, listener);
            heard = false;
            Refusal refusal = intake.accept(record, judge);
            if (refusal == null) {
                hear();
                if (flows != null && flows.mustLearnAgain()) {
                    learnAgain(record.timeMicros());
                }
                if (flows != null) {
                    flows.took(record, changeListener());
                }
            }
            heard = true;
            return refusal;
        }

        @Override
        public void stepped(long stampMicros) {
            intake.clockStepped(judge);
            silence.stepTo(stampMicros, listener);
        }

        @Override
        public void warn(InputWarning warning) {
            listener.warn(warning);
        }
    }
}
