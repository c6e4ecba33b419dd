package dev.tocsin.detectors.rate.auto;

import dev.tocsin.detectors.state.Fields;
import java.util.Arrays;

/** The median of the latest five values, which two wild ones cannot move. */
final class MedianOfFive {
    private static final int LENGTH = 5;
    /** How many values it takes to move the median. */
    static final int MAJORITY = 3;

    private final float[] latest = new float[LENGTH];

    void add(double value) {
        System.arraycopy(latest, 0, latest, 1, LENGTH - 1);
        latest[0] = (float) value;
    }

    void fill(double value) {
        Arrays.fill(latest, (float) value);
    }

    /** The least and the greatest of the first four cannot be the median, which is the middle one of the other three. */
    double value() {
        float low = Math.max(Math.min(latest[0], latest[1]), Math.min(latest[2], latest[3]));
        float high = Math.min(Math.max(latest[0], latest[1]), Math.max(latest[2], latest[3]));
        return Math.max(Math.min(low, high), Math.min(Math.max(low, high), latest[4]));
    }

    void transfer(Fields fields) {
        for (int i = 0; i < LENGTH; i++) {
            latest[i] = fields.of(latest[i]);
        }
    }
}
