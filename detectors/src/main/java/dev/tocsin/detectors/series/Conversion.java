package dev.tocsin.detectors.series;

import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Kind;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.series.clock.ClockGuard;
import dev.tocsin.detectors.series.counter.CounterRate;
import dev.tocsin.detectors.settings.Settings;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The measurements that the detector of one {@link Series} would see, for commands that only convert. */
@Internal
public final class Conversion implements ClockGuard.Target {
    private final Intake intake;
    private final ClockGuard clock;
    private final Consumer<Sample> restamp;
    private final Consumer<InputWarning> warnings;

    /** Reads grace and interval from the settings. */
    public Conversion(
            Kind kind, Input input, Settings settings, Consumer<Sample> measurements, Consumer<InputWarning> warnings) {
        this.intake = Intake.of(kind, input, settings);
        this.clock = new ClockGuard(kind, input, Monitor.graceMicros(input, settings), this);
        this.warnings = warnings;
        this.restamp = measurement -> {
            long inner = measurement.timeMicros();
            measurements.accept(measurement.at(clock.stampOf(inner)));
            measurement.at(inner);
        };
        if (intake instanceof CounterRate counter) {
            counter.holdFirstRates();
        }
        intake.warnTo(warnings);
    }

    /** Records go in here. */
    public ClockGuard clock() {
        return clock;
    }

    /** Passes on what is held back, because no record will follow. */
    public void finish() {
        clock.finish();
        intake.finish(restamp);
    }

    @Override
    public @Nullable Refusal take(Sample record, long stampMicros) {
        return intake.accept(record, restamp);
    }

    @Override
    public void stepped(long stampMicros) {
        intake.clockStepped(restamp);
    }

    @Override
    public void warn(InputWarning warning) {
        warnings.accept(warning);
    }
}
