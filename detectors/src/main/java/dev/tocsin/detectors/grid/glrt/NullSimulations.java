package dev.tocsin.detectors.grid.glrt;

import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;

/**
 * Seeded runs of a GLRT on white noise, kept as the highest statistic in each block of counts. The statistic's law does
 * not depend on the true covariance, so they serve every grid. Later blocks are longer and need fewer runs.
 */
final class NullSimulations {
    private static final long SEED = 1;
    /** A block with fewer alarms or fewer survivors than this takes the threshold of the block before. */
    private static final int FEWEST = 8;

    private final int[] lengths;
    /** For each block, the highest statistic of each run that reached it. */
    private final float[][] highest;

    NullSimulations(GlrtDesign design, int[] ends, int runs) {
        int learning = design.learningSamples();
        lengths = new int[ends.length];
        highest = new float[ends.length][];
        for (int block = 0; block < ends.length; block++) {
            lengths[block] = ends[block] - (block == 0 ? learning : ends[block - 1]);
            highest[block] = new float[(int) (runs * Math.min(1, 30.0 / (ends[block] - learning)))];
        }
        GlrtRun run = new GlrtRun(design, SEED);
        for (int number = 0; number < runs; number++) {
            run.start();
            for (int block = 0; block < ends.length && number < highest[block].length; block++) {
                for (int i = 0; i < lengths[block]; i++) {
                    highest[block][number] = Math.max(highest[block][number], (float) run.next(1));
                }
            }
        }
    }

    double[] varying(double alpha) {
        double[] thresholds = new double[lengths.length];
        BitSet alarmed = new BitSet();
        for (int block = 0; block < lengths.length; block++) {
            float[] values = highest[block];
            double[] sorted = IntStream.range(0, values.length)
                    .filter(run -> !alarmed.get(run))
                    .mapToDouble(run -> values[run])
                    .sorted()
                    .toArray();
            double survivors = Math.pow(1 - alpha, lengths[block]) * (sorted.length + 1);
            if (block > 0 && (survivors < FEWEST || sorted.length - survivors < FEWEST)) {
                thresholds[block] = thresholds[block - 1];
            } else {
                int below = (int) Math.max(1, Math.min(sorted.length - 1, survivors));
                double quantile = sorted[below - 1] + (survivors - below) * (sorted[below] - sorted[below - 1]);
                thresholds[block] = Math.max(quantile, 1e-3);
            }
            mark(block, thresholds[block], alarmed);
        }
        return thresholds;
    }

    double[] constant(double alpha) {
        double low = 0;
        double high = 1e5;
        while (high - low > 1e-3) {
            double middle = (low + high) / 2;
            if (runLength(middle) * alpha < 1) {
                low = middle;
            } else {
                high = middle;
            }
        }
        double[] thresholds = new double[lengths.length];
        Arrays.fill(thresholds, high);
        return thresholds;
    }

    /** The mean run length at a constant threshold. Beyond the last block, alarms come as often as in the last four. */
    private double runLength(double threshold) {
        BitSet alarmed = new BitSet();
        double surviving = 1;
        double length = 0;
        double lateHazard = 0;
        for (int block = 0; block < lengths.length; block++) {
            int entering = highest[block].length
                    - alarmed.get(0, highest[block].length).cardinality();
            double share = (double) mark(block, threshold, alarmed) / Math.max(1, entering);
            if (entering == 0 || share == 1) {
                return length + surviving;
            }
            double hazard = 1 - Math.pow(1 - share, 1.0 / lengths[block]);
            length += surviving * (share == 0 ? lengths[block] : share / hazard);
            surviving *= 1 - share;
            lateHazard += block >= lengths.length - 4 ? hazard / 4 : 0;
        }
        return length + surviving / lateHazard;
    }

    /** Adds the runs that first reach the threshold in this block, and counts them. */
    private int mark(int block, double threshold, BitSet alarmed) {
        int count = 0;
        for (int run = alarmed.nextClearBit(0); run < highest[block].length; run = alarmed.nextClearBit(run + 1)) {
            if (highest[block][run] >= threshold) {
                alarmed.set(run);
                count++;
            }
        }
        return count;
    }
}
