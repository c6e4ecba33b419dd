package dev.tocsin.traces.scoring;

import dev.tocsin.detectors.Micros;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;

/**
 * One run of a trace at one threshold, in the measures of Fragkiadakis, Siris and Petroulakis, "Anomaly-Based Intrusion
 * Detection Algorithms for Wireless Networks", section 5. Those count raw alarms; the score counts incidents.
 *
 * @param detected the attacks with an alarm inside them
 * @param watchedMinutes the length of the experiment: the time after the warm-up, summed over the series
 * @param meanDelaySeconds the mean time to the first alarm, over the attacks detected
 */
record SweepRun(Score score, int detected, long falseAlarms, double watchedMinutes, OptionalDouble meanDelaySeconds) {
    /** The paper's c. It is left to the operator, and need only keep the cost finite when nothing is detected. */
    private static final double OFFSET = 0.1;

    /** A detector that alarms on this share of attack-free samples is of no use. */
    private static final double SWAMPED = 0.02;

    static SweepRun of(Scorer scorer) {
        List<Watch> watches = scorer.watches();
        double[] delays = watches.stream()
                .flatMap(watch -> watch.alarmDelays().stream())
                .mapToDouble(Double::doubleValue)
                .toArray();
        return new SweepRun(
                scorer.score(),
                delays.length,
                watches.stream().mapToLong(Watch::falseAlarms).sum(),
                watches.stream().mapToDouble(Watch::watchedSeconds).sum() / 60,
                Arrays.stream(delays).average());
    }

    double detectionProbability() {
        return (double) detected / score.attacks().size();
    }

    double falseAlarmsPerMinute() {
        return falseAlarms == 0 ? 0 : falseAlarms / Math.max(watchedMinutes, Micros.toSeconds(1) / 60);
    }

    /** The paper's M = 1 / (c + DP) + FAR. Lower is better. */
    double cost() {
        return 1 / (OFFSET + detectionProbability()) + falseAlarmsPerMinute();
    }

    boolean isSwamped() {
        return falseAlarms > SWAMPED * score.falseIncidents().cleanSamples();
    }
}
