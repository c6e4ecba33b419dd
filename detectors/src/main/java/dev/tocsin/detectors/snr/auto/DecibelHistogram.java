package dev.tocsin.detectors.snr.auto;

import java.util.Arrays;

/** Ranks a window of SNR values by counting them in quarters of a dB, which is far quicker than sorting. It is scratch space. */
final class DecibelHistogram {
    private static final int STEPS_PER_DB = 4;
    /** Values further than this below the highest count as this far. */
    private static final int SPAN = 96 * STEPS_PER_DB;

    private final short[] steps;
    /** By the steps below the highest value. */
    private final byte[] counts = new byte[SPAN + 1];

    private int size;
    private int highest;

    /** For at most so many values, which is under 128. */
    DecibelHistogram(int capacity) {
        this.steps = new short[capacity];
    }

    void clear() {
        size = 0;
        highest = Integer.MIN_VALUE;
    }

    void add(double db) {
        int step = (int) Math.rint(db * STEPS_PER_DB);
        steps[size++] = (short) step;
        highest = Math.max(highest, step);
    }

    /** Ends the adding. */
    void count() {
        Arrays.fill(counts, (byte) 0);
        for (int i = 0; i < size; i++) {
            counts[Math.min(SPAN, highest - steps[i])]++;
        }
    }

    /** The value of this rank, from 1 for the highest. */
    double ranked(int rank) {
        int below = 0;
        for (int seen = counts[0]; seen < rank; seen += counts[below]) {
            below++;
        }
        return (double) (highest - below) / STEPS_PER_DB;
    }

    /** The number of values strictly between two. */
    int between(double lowDb, double highDb) {
        int count = 0;
        for (int i = 0; i < size; i++) {
            count += steps[i] > lowDb * STEPS_PER_DB && steps[i] < highDb * STEPS_PER_DB ? 1 : 0;
        }
        return count;
    }
}
