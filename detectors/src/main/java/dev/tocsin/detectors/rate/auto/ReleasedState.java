package dev.tocsin.detectors.rate.auto;

import dev.tocsin.detectors.baseline.Cadence;
import dev.tocsin.detectors.baseline.Spread;
import dev.tocsin.detectors.state.Fields;

/**
 * Reads version 1 of the state. The profile, its slots, the level, the noise and an open change carry over. The
 * statistics start again, and the highest peaks that version 1 kept are not used.
 *
 * @param run the length of the run of the latest rate
 * @param offset the recent level, less the usual one
 */
record ReleasedState(long samples, double rate, int run, double offset) {
    /** The statistics of version 1 were numbered with rises even and drops odd. This one was the flat line. */
    private static final int FLAT_LINE = 14;

    private static final int MEANS = 6;

    static ReleasedState load(
            Fields in, Cadence cadence, RateNoise noise, OpenChange change, UsualRate usual, RecentValues window) {
        long samples = in.of(0L);
        double rate = in.of(0.0);
        int repeats = in.of(0);
        float offset = in.of(0f);
        skip(in, 2 * Integer.BYTES + 1);
        cadence.transfer(in);
        loadNoise(in, noise);
        loadChange(in, change, rate);
        skip(in, Long.BYTES + 1 + Float.BYTES);
        usual.transfer(in);
        window.transfer(in);
        skip(in, (3 * MEANS + 4) * Float.BYTES);
        return new ReleasedState(samples, rate, repeats < 0 ? repeats : Math.max(repeats, repeats + 1), offset);
    }

    private static void loadNoise(Fields in, RateNoise noise) {
        float variance = in.of(0f);
        int count = in.of(0);
        Spread aboutUsual = new Spread();
        aboutUsual.transfer(in);
        skip(in, 3 * Float.BYTES);
        float correlation = in.of(0f);
        skip(in, Float.BYTES);
        float repeats = in.of(0f);
        skip(in, 3 * Float.BYTES);
        double steps = Math.sqrt(variance * (1 - Math.max(0, Math.min(0.99, correlation))));
        // Zeros were not counted, but a series that is often idle also repeats itself.
        noise.start(steps, aboutUsual.value(), repeats, repeats, count);
    }

    private static void loadChange(Fields in, OpenChange change, double rate) {
        if (in.of((byte) 0) >= OpenChange.QUIET) {
            return;
        }
        int statistic = in.of((byte) 0);
        int lasted = in.of(0);
        skip(in, 1);
        boolean stopped = in.of(false);
        long onsetMicros = in.of(0L);
        skip(in, 2 * Float.BYTES);
        double size = in.of(0.0);
        skip(in, Integer.BYTES + Double.BYTES);
        if (statistic >= 0) {
            change.alarm(statistic == FLAT_LINE ? 0 : 1 - 2 * (statistic & 1), size, rate, onsetMicros);
            change.resume(lasted);
            if (stopped && rate == 0) {
                change.noteOutage(0);
            }
        }
    }

    private static void skip(Fields in, int bytes) {
        for (int i = 0; i < bytes; i++) {
            in.of((byte) 0);
        }
    }
}
