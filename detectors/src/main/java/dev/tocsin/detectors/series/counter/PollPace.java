package dev.tocsin.detectors.series.counter;

import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.state.Fields;

/** How often a counter is polled, learned from its latest readings, among which may be retries and other pollers'. */
final class PollPace {
    private static final int STEPS = 12;

    /** A poll may come as this many readings. */
    private static final int READINGS_A_POLL = 4;

    /** A step within this factor of the others is ordinary. */
    private static final double ORDINARY = 1.5;

    /** A step of under this share of the time between polls is a retry's. */
    private static final double RETRY = 0.1;

    /** The latest steps between readings, in seconds, newest first; 0 where there is none yet. */
    private final float[] steps = new float[STEPS];

    /** The latest three steps between the readings that were used. */
    private final float[] used = new float[3];

    private long lastMicros = Long.MIN_VALUE;
    private float seconds;

    void noteReading(long timeMicros) {
        if (lastMicros != Long.MIN_VALUE) {
            push(steps, Micros.toSeconds(timeMicros - lastMicros));
            seconds = upperQuartile();
        }
        lastMicros = timeMicros;
    }

    void noteUsed(double stepSeconds) {
        push(used, stepSeconds);
    }

    /** The time to the next reading is not known. */
    void skip() {
        lastMicros = Long.MIN_VALUE;
    }

    private static void push(float[] latest, double seconds) {
        System.arraycopy(latest, 0, latest, 1, latest.length - 1);
        latest[0] = (float) seconds;
    }

    /** Neither the short steps within a poll nor two gaps move it. */
    private float upperQuartile() {
        float first = 0;
        float second = 0;
        float third = 0;
        for (float step : steps) {
            if (step > third) {
                third = Math.min(step, second);
                second = Math.max(second, Math.min(step, first));
                first = Math.max(first, step);
            }
        }
        return steps[2 * READINGS_A_POLL] > 0 ? third : steps[READINGS_A_POLL] > 0 ? second : first;
    }

    /** The time from one poll to the next. */
    double seconds() {
        return seconds;
    }

    /** The length of an ordinary step between used readings; 0 before the first. */
    double usualStep() {
        return used[2] == 0
                ? used[0]
                : Math.max(Math.min(used[0], used[1]), Math.min(Math.max(used[0], used[1]), used[2]));
    }

    /** The range of the latest steps between used readings, but for gaps. Two pollers make it wide. */
    double shortestStep() {
        return used[2] == 0 ? used[0] : Math.min(used[0], Math.min(used[1], used[2]));
    }

    /** The same with the steps that were too short to be used, but for those of retries. */
    double shortestBetweenPollers() {
        double shortest = shortestStep();
        for (int i = 1; i < READINGS_A_POLL; i++) {
            shortest = steps[i] > RETRY * seconds ? Math.min(shortest, steps[i]) : shortest;
        }
        return shortest;
    }

    double longestStep() {
        return Math.min(2 * seconds, Math.max(used[0], Math.max(used[1], used[2])));
    }

    /** Whether a step between used readings is about as long as the others. */
    boolean isOrdinary(double stepSeconds) {
        return stepSeconds < ORDINARY * Math.max(seconds, usualStep()) && ORDINARY * stepSeconds > shortestStep();
    }

    /** Whether a step is too short for a rate. A series' first steps of under a second may all be within one poll. */
    boolean isShort(double stepSeconds) {
        return 2 * (float) stepSeconds < seconds || (stepSeconds < 1 && steps[READINGS_A_POLL - 1] == 0);
    }

    /** Whether the latest reading is the first of its poll. */
    boolean isNewPoll() {
        return !isShort(steps[0]);
    }

    void transfer(Fields fields) {
        for (int i = 0; i < steps.length; i++) {
            steps[i] = fields.of(steps[i]);
        }
        for (int i = 0; i < used.length; i++) {
            used[i] = fields.of(used[i]);
        }
        lastMicros = fields.of(lastMicros);
        seconds = upperQuartile();
    }
}
