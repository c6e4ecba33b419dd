package dev.tocsin.benchmarks;

import dev.tocsin.detectors.Channels;
import dev.tocsin.detectors.Detector;
import dev.tocsin.detectors.Kind;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Model;
import dev.tocsin.detectors.Resources;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.grid.residual.MeterModel;
import dev.tocsin.detectors.series.Catalog;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.detectors.settings.Shared;
import dev.tocsin.detectors.state.Pages;
import dev.tocsin.traces.Kinds;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import org.openjdk.jmh.infra.Blackhole;

/** MATPOWER's case2383wp with all 5,279 meters, in a heap of 512 MB. {@code TOCSIN_DATA} holds {@code matpower/case2383wp.m}. */
@Fork(value = 1, jvmArgsAppend = "-Xmx512m")
public class LargeGridBenchmark {
    private static final Resources FILES = (kind, location) -> Kinds.of(kind).readModel(Path.of(location));

    /** Clean readings under a moving load. */
    @State(Scope.Thread)
    public static class Readings {
        final List<double[]> rows = new ArrayList<>();
        private final Sample sample = new Sample();
        private Channels channels = Channels.NONE;
        private long count;

        @Setup
        public void simulate() {
            Settings settings = onCase().with("duration", "1000s").with("attack", "none");
            Kinds.of(Kind.GRID).simulator().simulate(settings, FILES, 1, 0, (key, next) -> {
                channels = next.channels();
                rows.add(next.toArray());
            });
        }

        Sample next() {
            count++;
            return sample.set(count * Micros.SECOND, channels, rows.get((int) (count % rows.size())));
        }
    }

    /** Detectors that run side by side, each with its own state estimate. */
    @State(Scope.Thread)
    public static class Monitors {
        @Param({"rao-cusum+meter-cusum", "auto"})
        public String detectors = "";

        private List<Detector> running = List.of();

        @Setup
        public void start() {
            running = Arrays.stream(detectors.split("\\+", -1))
                    .map(name -> model(name, FILES).newDetector(new Pages(), 1))
                    .toList();
        }
    }

    private static Settings onCase() {
        String data = Objects.requireNonNull(
                System.getenv("TOCSIN_DATA"), "set TOCSIN_DATA to the folder that holds matpower/case2383wp.m");
        return Settings.of("model", Path.of(data, "matpower", "case2383wp.m").toString());
    }

    private static Model model(String detector, Resources resources) {
        return Catalog.find(Kind.GRID, detector).factory().build(onCase(), resources);
    }

    @Benchmark
    @BenchmarkMode(Mode.AverageTime)
    @OutputTimeUnit(TimeUnit.MILLISECONDS)
    @Warmup(iterations = 2, time = 1)
    @Measurement(iterations = 5, time = 1)
    public void sample(Readings readings, Monitors monitors, Blackhole verdicts) {
        Sample sample = readings.next();
        for (Detector detector : monitors.running) {
            verdicts.consume(detector.observe(sample));
        }
    }

    /** From the file to the first verdicts in a cold JVM: reading, factorisation and thresholds. */
    @Benchmark
    @BenchmarkMode(Mode.SingleShotTime)
    @OutputTimeUnit(TimeUnit.SECONDS)
    @Warmup(iterations = 0)
    @Measurement(iterations = 1)
    public void load(Blackhole verdicts) {
        for (String name : List.of("rao-cusum", "meter-cusum")) {
            MeterModel meters = (MeterModel) FILES.load(Kind.GRID, onCase().require(Shared.MODEL, "here"));
            double[] atRest = IntStream.range(0, meters.names().size())
                    .mapToDouble(meters::offsetMw)
                    .toArray();
            Detector detector = model(name, (kind, location) -> meters).newDetector(new Pages(), 1);
            verdicts.consume(detector.observe(new Sample().set(0, meters.names(), atRest)));
        }
    }
}
