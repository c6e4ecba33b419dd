package dev.tocsin.detectors.snr.auto;

import dev.tocsin.detectors.state.Fields;

/**
 * Whether a link's values are held. A poll repeats the last frame's value until the next frame comes, so one faded frame
 * can fill a whole window. Frames in whole dB repeat too, but hardly more often than any two of them agree.
 */
final class HeldValues {
    private static final int MEMORY = 1024;
    /** Looks this far apart agree only by chance. */
    private static final int FAR = 32;
    /** Values are held if each stands for this many looks. */
    private static final double HELD = 2;
    /** A fall on such a link must show in this many different frames in a row. */
    private static final int FRAMES = 5;

    private float changed;
    private float differed;
    private int count;

    /** Learns from a new look, the last of so many that can be compared. */
    void learn(CoherenceBins looks, int usable) {
        if (usable > FAR) {
            count = Math.min(count + 1, MEMORY);
            changed += ((looks.raw(0) != looks.raw(1) ? 1 : 0) - changed) / count;
            differed += ((looks.raw(0) != looks.raw(FAR) ? 1 : 0) - differed) / count;
        }
    }

    /** Whether the link holds its values, and too few of its latest frames are as low as this to tell a fall. */
    boolean explain(CoherenceBins looks, int usable, double lowDb) {
        if (differed <= HELD * changed) {
            return false;
        }
        int frames = 0;
        for (int age = 0; age < usable && frames < FRAMES && looks.raw(age) <= lowDb; age++) {
            frames += age == 0 || looks.raw(age) != looks.raw(age - 1) ? 1 : 0;
        }
        return frames < FRAMES;
    }

    void transfer(Fields fields) {
        changed = fields.of(changed);
        differed = fields.of(differed);
        count = fields.of(count);
    }
}
