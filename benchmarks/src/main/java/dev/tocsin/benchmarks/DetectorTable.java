package dev.tocsin.benchmarks;

import dev.tocsin.detectors.series.Catalog;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Every detector's time, allocation and state, beside Random Cut Forest's. */
final class DetectorTable {
    /** Two weeks at one sample a second, which fills every profile. */
    private static final int STATE_SAMPLES = 14 * 86_400;

    private DetectorTable() {}

    /** Each name is {@code KIND/DETECTOR}. */
    static void print(List<String> names) throws RunnerException {
        System.out.println("| Detector | ns a sample | Times the forest's speed | Allocated, B a sample | State, B |");
        System.out.println("|---|--:|--:|--:|--:|");
        RunResult forest = run(ForestBenchmark.class, "");
        row("Random Cut Forest", forest, forest, "");
        for (String name : names.isEmpty()
                ? Catalog.all().stream()
                        .map(type -> type.kind().id() + "/" + type.name())
                        .toList()
                : names) {
            DetectorBenchmark filled = new DetectorBenchmark();
            filled.name = name;
            filled.learn();
            row(
                    name,
                    run(DetectorBenchmark.class, name),
                    forest,
                    String.format(Locale.ROOT, "%,d", filled.stateBytesAfter(STATE_SAMPLES)));
        }
    }

    private static RunResult run(Class<?> benchmark, String name) throws RunnerException {
        return new Runner(new OptionsBuilder()
                        .include(benchmark.getName())
                        .param("name", name)
                        .mode(Mode.AverageTime)
                        .timeUnit(TimeUnit.NANOSECONDS)
                        .forks(1)
                        .warmupIterations(2)
                        .warmupTime(TimeValue.seconds(1))
                        .measurementIterations(3)
                        .measurementTime(TimeValue.seconds(1))
                        .addProfiler(GCProfiler.class)
                        .shouldFailOnError(true)
                        .verbosity(VerboseMode.SILENT)
                        .build())
                .runSingle();
    }

    private static void row(String name, RunResult result, RunResult forest, String state) {
        double nanos = result.getPrimaryResult().getScore();
        System.out.printf(
                Locale.ROOT,
                "| %s | %,.0f | %,.0f | %,.0f | %s |%n",
                name,
                nanos,
                forest.getPrimaryResult().getScore() / nanos,
                Objects.requireNonNull(result.getSecondaryResults().get("gc.alloc.rate.norm"))
                        .getScore(),
                state);
    }
}
