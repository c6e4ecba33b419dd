package dev.tocsin.detectors.water.learned;

import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.water.Gauge;
import dev.tocsin.detectors.water.LearnedPlant;
import dev.tocsin.detectors.water.Relation;
import dev.tocsin.detectors.water.SensorReader;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The smallest errors in one channel that typically alarm, in its own unit.
 *
 * @param sudden the error that alarms in its first sample
 * @param lasting the error that alarms within the longest window
 */
@Internal
public record DetectableError(Gauge gauge, double sudden, double lasting) {
    public static DetectableError of(LearnedPlant plant, int channel, double threshold) {
        double sudden = Double.POSITIVE_INFINITY;
        double lasting = Double.POSITIVE_INFINITY;
        for (Relation relation : plant.relations()) {
            int windows = relation.channel() != channel ? 0 : relation.usesLastValue() ? 1 : Relation.WINDOWS;
            for (int window = 0; window < windows; window++) {
                double error = relation.tails().get(window).limit(threshold)
                        * Math.max(relation.noise(), relation.leastNoise())
                        / (relation.drifts() ? RelationLevels.keptAfter(MovingWindowTest.length(window) - 1) : 1);
                sudden = window == 0 ? Math.min(sudden, error) : sudden;
                lasting = Math.min(lasting, error);
            }
        }
        Gauge gauge = plant.gauges().get(channel);
        double step = gauge.discrete() ? gauge.high() - gauge.low() : gauge.resolution();
        return new DetectableError(gauge, Math.max(sudden, step), Math.max(lasting, step));
    }

    /** Whether it takes over half of the channel's range in the history to alarm at once, or more than a switch has. */
    public boolean isLarge() {
        return !gauge.isConstant() && sudden > (gauge.discrete() ? range() : range() / 2);
    }

    /** Whether no error within that range alarms, however long it lasts. */
    private boolean isBlind() {
        return !gauge.isConstant() && lasting > range();
    }

    private double range() {
        return gauge.high() - gauge.low();
    }

    /** A note on the channels that are as good as unwatched, if there are any. */
    static Optional<String> blindNote(LearnedPlant plant, double threshold) {
        List<String> blind = IntStream.range(0, plant.gauges().size())
                .mapToObj(channel -> of(plant, channel, threshold))
                .filter(DetectableError::isBlind)
                .map(error -> error.gauge().name())
                .toList();
        return blind.isEmpty()
                ? Optional.empty()
                : Optional.of("In " + Text.count(blind.size(), "channel")
                        + " only an error larger than the whole range of the history alarms: "
                        + SensorReader.listed(blind)
                        + (plant.heldOut().hasOwnLimits()
                                ? "; fit on a longer history, or choose a shorter budget."
                                : "; fit again, which gives each channel limits of its own."));
    }
}
