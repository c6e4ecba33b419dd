package dev.tocsin.benchmarks;

import com.amazon.randomcutforest.parkservices.ThresholdedRandomCutForest;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** The peer: Random Cut Forest with a shingle of 8, 50 trees and 256 samples, on a packet rate. */
@State(Scope.Thread)
public class ForestBenchmark {
    private static final int SHINGLE = 8;

    private final ThresholdedRandomCutForest forest = ThresholdedRandomCutForest.builder()
            .dimensions(SHINGLE)
            .shingleSize(SHINGLE)
            .internalShinglingEnabled(true)
            .numberOfTrees(50)
            .sampleSize(256)
            .randomSeed(1)
            .build();
    private final double[] rates =
            new SplittableRandom(1).doubles(1 << 16, 900, 1100).toArray();
    private int next;

    @Setup
    public void fill() {
        IntStream.range(0, 5000).forEach(i -> observe());
    }

    @Benchmark
    public double observe() {
        next++;
        return forest.process(new double[] {rates[Math.floorMod(next, rates.length)]}, next)
                .getAnomalyGrade();
    }
}
