package dev.tocsin.detectors.water.learned.fit;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;

/**
 * The rows in which a channel has a reading, cut into blocks of equal length. A block in which the reading never moved
 * says nothing of the channel's noise, so it is left out while enough others remain.
 */
final class HistoryBlocks {
    static final int COUNT = 32;

    private static final int FEWEST_LIVE = COUNT / 4;

    private final List<int[]> blocks;
    private final boolean mostlyStill;

    HistoryBlocks(TrainingSet survey, int channel) {
        int[] present = IntStream.range(0, survey.times.length)
                .filter(row -> !Double.isNaN(survey.readings[row][channel]))
                .toArray();
        List<int[]> all = IntStream.range(0, COUNT)
                .mapToObj(block ->
                        Arrays.copyOfRange(present, edge(block, present.length), edge(block + 1, present.length)))
                .toList();
        List<int[]> live = all.stream()
                .filter(rows -> Arrays.stream(rows)
                        .anyMatch(row -> survey.readings[row][channel] != survey.readings[rows[0]][channel]))
                .toList();
        this.mostlyStill = live.size() < FEWEST_LIVE;
        this.blocks = mostlyStill ? all : live;
    }

    /** Whether the reading seldom moved, as that of a standby pump does. */
    boolean isMostlyStill() {
        return mostlyStill;
    }

    private static int edge(int block, int rows) {
        return (int) ((long) block * rows / COUNT);
    }

    /** The root mean square of a value in the median block. */
    double typical(IntToDoubleFunction value) {
        double[] squares = blocks.stream()
                .mapToDouble(rows -> Arrays.stream(rows)
                        .mapToDouble(value)
                        .map(x -> x * x)
                        .average()
                        .orElse(0))
                .toArray();
        return Math.sqrt(StatUtils.percentile(squares, 50));
    }

    /** The row of each block at which a value is highest. */
    int[] peaks(double[] values) {
        return blocks.stream()
                .mapToInt(rows -> Arrays.stream(rows)
                        .reduce((best, row) -> values[row] > values[best] ? row : best)
                        .orElseThrow())
                .toArray();
    }
}
