package dev.tocsin.detectors.snr.auto;

import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.state.Fields;
import dev.tocsin.detectors.state.PagedLongs;
import dev.tocsin.detectors.state.Pages;

/**
 * A link's recent SNR, as a series of looks. Frames within the channel's coherence time see the same fade and tell
 * little more than one would, so they are averaged into one look. That makes bursts, and the frame rate, matter little.
 *
 * <p>Each look has a raw value and a cleaned one, which is held near the median of the last five (Hampel's filter):
 * radios report a wild value now and then. A slot of the ring is two longs, the look's time and the running sums of
 * both values, so any mean takes two reads. The sums wrap around, which leaves their differences exact.
 */
final class CoherenceBins {
    /** How many looks are kept. */
    static final int KEPT = 256;

    /** Cleaning holds this many looks after a step near the old level. */
    static final int HELD_BACK = 2;

    /** Just under the beacon interval, so that each beacon is a look. */
    static final long COHERENCE_MICROS = 90_000;

    /** A new link's looks are shorter, so that it has this many however fast its frames come. */
    private static final int FIRST_LOOKS = 32;

    private static final int MOST_FRAMES = 1024;
    private static final double STEPS_PER_DB = 1024;

    private final PagedLongs ring;
    private final float[] lastFive = new float[5];
    private long count;
    private long frames;
    private int pendingFrames;
    private double pendingSum;

    CoherenceBins(Pages pages) {
        ring = pages.longs(2 * KEPT);
    }

    /** Takes a frame, and says whether it completed a look. A cleaned value is within {@code reachDb} of the median. */
    boolean add(long time, double snrDb, double reachDb) {
        frames++;
        pendingSum += snrDb;
        if (++pendingFrames < Math.min(MOST_FRAMES, frames / FIRST_LOOKS) && time - time(0) < COHERENCE_MICROS) {
            return false;
        }
        double raw = pendingSum / pendingFrames;
        pendingSum = 0;
        pendingFrames = 0;
        lastFive[(int) (count % lastFive.length)] = (float) raw;
        double median = count < lastFive.length ? raw : median();
        double clean = Math.max(median - reachDb, Math.min(median + reachDb, raw));
        long before = sums(0);
        int rawSum = (int) (before >> 32) + (int) Math.round(raw * STEPS_PER_DB);
        int cleanSum = (int) before + (int) Math.round(clean * STEPS_PER_DB);
        count++;
        ring.set(slot(0), time);
        ring.set(slot(0) + 1, ((long) rawSum << 32) | Integer.toUnsignedLong(cleanSum));
        return true;
    }

    /** The median of the last five raw values. */
    private double median() {
        float[] v = lastFive;
        float low = Math.max(Math.min(v[0], v[1]), Math.min(v[2], v[3]));
        float high = Math.min(Math.max(v[0], v[1]), Math.max(v[2], v[3]));
        return Math.max(Math.min(low, high), Math.min(Math.max(low, high), v[4]));
    }

    /** The mean of {@code length} looks, of which the latest is {@code age} looks old. */
    double mean(int age, int length, boolean raw) {
        int shift = raw ? 32 : 0;
        return ((int) (sums(age) >> shift) - (int) (sums(age + length) >> shift)) / (STEPS_PER_DB * length);
    }

    /** One look's raw value. */
    double raw(int age) {
        return mean(age, 1, true);
    }

    /** The time of a look's last frame. */
    long time(int age) {
        return ring.get(slot(age));
    }

    /** The time from an older look to the latest. */
    double secondsSince(int age) {
        return Micros.toSeconds(time(0) - time(age));
    }

    /** The time between the last two looks; 0 at the first. */
    double gapSeconds() {
        return count < 2 ? 0 : secondsSince(1);
    }

    long count() {
        return count;
    }

    long frames() {
        return frames;
    }

    private long sums(int age) {
        return ring.get(slot(age) + 1);
    }

    private int slot(int age) {
        return 2 * (int) ((count - age) & (KEPT - 1));
    }

    void transfer(Fields fields) {
        for (int i = 0; i < lastFive.length; i++) {
            lastFive[i] = fields.of(lastFive[i]);
        }
        count = fields.of(count);
        frames = fields.of(frames);
        pendingFrames = fields.of(pendingFrames);
        pendingSum = fields.of(pendingSum);
    }
}
