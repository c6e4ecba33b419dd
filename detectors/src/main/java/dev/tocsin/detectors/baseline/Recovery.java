package dev.tocsin.detectors.baseline;

import dev.tocsin.detectors.state.Fields;

/**
 * Decides that a shift has ended, by a CUSUM run the other way: of "normal" against "still shifted". A large shift ends
 * with the first normal sample, and a small one only after enough of them that noise does not cut it in two.
 */
public final class Recovery {
    private static final double SMALLEST_SHIFT = 0.7;
    private static final double ENOUGH = 12;
    private static final int MEMORY = 32;

    private double shift;
    private int count;
    private final RecoveryCusum cusum = new RecoveryCusum();

    /** Starts on a shift of this size, in standard deviations and above zero. */
    public void start(double size) {
        shift = size;
        count = 1;
        cusum.restart();
    }

    /** Takes a deviation in standard deviations, positive in the shift's direction, and says whether the shift is over. */
    public boolean isOverAfter(double deviation) {
        return isOverAfter(deviation, SMALLEST_SHIFT, ENOUGH);
    }

    /** The same, for a shift of at least {@code smallest}, which is over once the log likelihood ratio is {@code enough}. */
    public boolean isOverAfter(double deviation, double smallest, double enough) {
        double size = Math.max(shift, smallest);
        double evidence = cusum.add(size * (size / 2 - deviation));
        count = Math.min(count + 1, MEMORY);
        shift += (deviation - shift) / count;
        return evidence >= enough;
    }

    public void transfer(Fields fields) {
        shift = fields.of(shift);
        count = fields.of(count);
        cusum.transfer(fields);
    }
}
