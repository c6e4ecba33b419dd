package dev.tocsin.benchmarks;

import dev.tocsin.detectors.Channels;
import dev.tocsin.detectors.Detector;
import dev.tocsin.detectors.Kind;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Model;
import dev.tocsin.detectors.Resources;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.Verdict;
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
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;
import org.openjdk.jmh.infra.Blackhole;

/** MATPOWER's case2383wp with all 5,279 meters, in a heap of 512 MB. {@code TOCSIN_DATA} holds {@code matpower/case2383wp.m}. */
@Fork(value = 1, jvmArgsAppend = "-Xmx512m")
public class LargeGridBenchmark {
    private static final Resources FILES = (kind, location) -> Kinds.of(kind).readModel(Path.of(location));

    /** Detectors that run side by side, each with its own state estimate, on clean readings under a moving load. */
    @State(Scope.Thread)
    public static class Monitors {
        /** Noise that repeated while auto still tests the DC model would pass for a misfit. */
        private static final int ROWS = 4100;

        private static final int SETTLING_SAMPLES = 1500;

        /** The detectors, the readings' physics and their noise. The detectors are told neither. */
        @Param({"rao-cusum+meter-cusum dc 1", "auto dc 1", "auto ac 1", "auto ac 1%"})
        public String setup = "";

        private final List<double[]> rows = new ArrayList<>();
        private final Sample sample = new Sample();
        private Channels channels = Channels.NONE;
        private List<Detector> running = List.of();
        private long count;
        private long abnormal;

        @Setup
        public void start() {
            String[] parts = setup.split(" ", -1);
            Settings settings = onCase().with("duration", ROWS + "s")
                    .with("attack", "none")
                    .with("physics", parts[1])
                    .with("meter-noise", parts[2]);
            Kinds.of(Kind.GRID).simulator().simulate(settings, FILES, 1, 0, (key, next) -> {
                channels = next.channels();
                rows.add(next.toArray());
            });
            running = Arrays.stream(parts[0].split("\\+", -1))
                    .map(name -> model(name, FILES).newDetector(new Pages(), 1))
                    .toList();
            IntStream.range(0, SETTLING_SAMPLES).forEach(n -> observe());
            abnormal = 0;
        }

        /** Goes through the rows forwards and then backwards, so that the load never jumps. */
        long observe() {
            int place = (int) (++count % (2L * rows.size()));
            sample.set(count * Micros.SECOND, channels, rows.get(Math.min(place, 2 * rows.size() - 1 - place)));
            for (Detector detector : running) {
                abnormal += detector.observe(sample) == Verdict.NORMAL ? 0 : 1;
            }
            return abnormal;
        }

        /** A series in alarm learns nothing, and would be timed for less than its usual work. */
        @TearDown
        public void check() {
            if (abnormal > (count - SETTLING_SAMPLES) / 10) {
                throw new IllegalStateException(abnormal + " verdicts on clean readings were not normal");
            }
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
    public long sample(Monitors monitors) {
        return monitors.observe();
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
