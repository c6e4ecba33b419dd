package dev.tocsin.benchmarks;

import dev.tocsin.detectors.Detector;
import dev.tocsin.detectors.Kind;
import dev.tocsin.detectors.Verdict;
import dev.tocsin.detectors.series.Monitor;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.detectors.state.Fields;
import dev.tocsin.detectors.state.Pages;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** One sample through one detector that has learned, on attack-free input. */
@State(Scope.Thread)
public class DetectorBenchmark {
    /** The kind and the detector's name. */
    @Param("packet-rate/auto")
    public String name = "";

    private Workload workload;
    private Pages pages;
    private Detector detector;
    private long step;

    @Setup
    public void learn() {
        Kind kind = Kind.of(name.substring(0, name.indexOf('/')));
        Settings settings = Workload.monitor(kind).with("detector", name.substring(name.indexOf('/') + 1));
        workload = new Workload(kind);
        pages = new Pages();
        detector = Monitor.of(name, kind, settings, Workload.EXAMPLES).model().newDetector(pages, 1);
        IntStream.range(0, 10_000).forEach(i -> observe());
    }

    @Benchmark
    public Verdict observe() {
        return detector.observe(workload.at(0, step++));
    }

    /** The bytes that the detector would store after this many more samples. */
    int stateBytesAfter(int samples) {
        IntStream.range(0, samples).forEach(i -> observe());
        Set<Integer> written = new HashSet<>();
        pages.saveChanged((id, page) -> written.add(id));
        return Fields.save(1, detector::transfer).length + written.size() * Pages.PAGE_BYTES;
    }
}
