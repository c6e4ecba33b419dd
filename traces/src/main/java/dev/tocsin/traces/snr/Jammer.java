package dev.tocsin.traces.snr;

import dev.tocsin.traces.Label;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/**
 * The periodic jammer of Fragkiadakis, Siris and Petroulakis: it sends packets for a while and then sleeps. Its packets
 * have gaps, so it hits only some frames.
 *
 * @param firstMicros when it first switches on
 */
record Jammer(Attack attack, long firstMicros, long onMicros, long periodMicros) {
    private static final double SHARE_OF_FRAMES_HIT = 0.8;
    private static final double FADING_DB = 2;

    /** Where the jammer stands, as its power at the receiver above the noise. */
    enum Attack {
        NONE(Double.NEGATIVE_INFINITY),
        NEAR(20),
        FAR(5),
        BLACKOUT(Double.POSITIVE_INFINITY);

        private final double aboveNoiseDb;

        Attack(double aboveNoiseDb) {
            this.aboveNoiseDb = aboveNoiseDb;
        }
    }

    /** How many dB a frame at this time loses. It draws the same numbers whether or not it is on. */
    double lossDb(long timeMicros, SplittableRandom random) {
        boolean hit = random.nextDouble() < SHARE_OF_FRAMES_HIT || attack == Attack.BLACKOUT;
        double aboveNoiseDb = attack.aboveNoiseDb + FADING_DB * random.nextGaussian();
        boolean on = timeMicros >= firstMicros && (timeMicros - firstMicros) % periodMicros < onMicros;
        return on && hit ? 10 * StrictMath.log10(1 + StrictMath.pow(10, aboveNoiseDb / 10)) : 0;
    }

    /** The spells of jamming that start before the trace ends. */
    List<Label> labels(String key, long endMicros) {
        List<Label> labels = new ArrayList<>();
        for (long start = firstMicros; attack != Attack.NONE && start < endMicros; start += periodMicros) {
            labels.add(new Label(key, start, Math.min(endMicros, start + onMicros)));
        }
        return labels;
    }
}
