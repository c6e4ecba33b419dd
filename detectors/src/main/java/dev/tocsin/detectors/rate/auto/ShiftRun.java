package dev.tocsin.detectors.rate.auto;

import dev.tocsin.detectors.state.Fields;

/** The samples since the evidence for a shift began to build: when it started, and by how much the rate has exceeded the usual since. */
final class ShiftRun {
    /** On normal traffic the logarithm of Shiryaev-Roberts is mostly under this. */
    static final double CALM = 3;

    /** A jump that follows less evidence than this is a change of its own. */
    private static final double WEAK = 6;
    /** The mean follows the last so many samples of a long stretch. */
    private static final int MEMORY = 64;

    private long startMicros;
    private int count;
    private float meanExcess;

    /** Takes a sample's excess, with the logarithm of the evidence in its direction before it came. */
    void observe(long timeMicros, double excess, double evidence, boolean isJump) {
        if (count == 0 || evidence < (isJump ? WEAK : CALM - 1)) {
            startMicros = timeMicros;
            count = 0;
        }
        count = Math.min(count + 1, MEMORY);
        meanExcess = (float) (count == 1 ? excess : meanExcess + (excess - meanExcess) / count);
    }

    long startMicros() {
        return startMicros;
    }

    /** How many samples the mean rests on. */
    int count() {
        return count;
    }

    double meanExcess() {
        return meanExcess;
    }

    void transfer(Fields fields) {
        startMicros = fields.of(startMicros);
        count = fields.of((byte) count);
        meanExcess = fields.of(meanExcess);
    }
}
