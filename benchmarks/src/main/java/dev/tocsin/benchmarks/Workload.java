package dev.tocsin.benchmarks;

import dev.tocsin.detectors.Channels;
import dev.tocsin.detectors.Kind;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Resources;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.schemas.GridReading;
import dev.tocsin.schemas.PacketRate;
import dev.tocsin.schemas.Snr;
import dev.tocsin.schemas.WaterReading;
import dev.tocsin.schemas.wire.MeasurementEncoder;
import dev.tocsin.traces.Kinds;
import dev.tocsin.traces.Simulator;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.apache.avro.Schema;

/** Attack-free input of one kind from its simulator, which starts over when it runs out while its clock goes on. */
final class Workload {
    /** The models that ship in the product. */
    static final Resources EXAMPLES = (kind, location) -> Kinds.model(kind, location, Path.of(""));

    private static final long START = Micros.of(Instant.parse("2000-01-03T00:00:00Z"));

    private final Kind kind;
    private final Channels channels;
    private final double[][] values;
    private final long periodMicros;
    private final Sample sample = new Sample();

    Workload(Kind kind) {
        Simulator simulator = Kinds.of(kind).simulator();
        List<Sample> samples = new ArrayList<>();
        simulator.simulate(
                Settings.of("attack", "none", "duration", kind == Kind.WATER ? "14d" : "6h"),
                EXAMPLES,
                1,
                START,
                (key, one) -> samples.add(one.copy()));
        this.kind = kind;
        this.channels = samples.get(0).channels();
        this.values = samples.stream().map(one -> one.toArray()).toArray(double[][]::new);
        this.periodMicros =
                (samples.get(values.length - 1).timeMicros() - samples.get(0).timeMicros()) / (values.length - 1);
    }

    /** The demo's monitor of this kind. */
    static Settings monitor(Kind kind) {
        return Kinds.of(kind).simulator().demo().monitor();
    }

    /** A series' sample at this step; each series starts at its own place in the trace. The sample is reused. */
    Sample at(int series, long step) {
        double[] row = values[(int) ((series * 7919L + step) % values.length)];
        long time = START + step * periodMicros;
        return kind.isScalar() ? sample.set(time, row[0]) : sample.set(time, channels, row);
    }

    byte[] encode(MeasurementEncoder encoder, int series, long step) {
        Sample one = at(series, step);
        return kind.isScalar()
                ? encoder.encode(one.timeMicros(), one.value())
                : encoder.encode(one.timeMicros(), channels.names(), one.toArray());
    }

    Schema schema() {
        return switch (kind) {
            case PACKET_RATE -> PacketRate.getClassSchema();
            case SNR -> Snr.getClassSchema();
            case GRID -> GridReading.getClassSchema();
            case WATER -> WaterReading.getClassSchema();
        };
    }
}
