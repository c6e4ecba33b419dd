package dev.tocsin.detectors.water;

import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Plant;
import dev.tocsin.detectors.settings.SettingException;
import java.time.Duration;
import java.time.ZoneId;
import java.util.List;

/**
 * A water system as {@link RelationFit} learned it from attack-free history.
 *
 * @param zone the zone of the time of day
 */
public record LearnedPlant(Duration period, ZoneId zone, List<Gauge> gauges, List<Relation> relations, HeldOut heldOut)
        implements Plant {

    public LearnedPlant {
        gauges = List.copyOf(gauges);
        relations = List.copyOf(relations);
        PeriodResampler.requireValid(period);
        if (relations.isEmpty()) {
            throw new SettingException("relations", "must hold at least one relation");
        }
        for (Relation relation : relations) {
            if (relation.tails().stream().anyMatch(tail -> tail.inSigmas() != heldOut.hasOwnLimits())
                    || (relation.drifts() && !heldOut.hasOwnLimits())) {
                throw new SettingException("relations", "must be of the same version as the held-out record");
            }
        }
    }

    /** The channels' names, in the order that relations refer to. */
    public List<String> names() {
        return gauges.stream().map(Gauge::name).toList();
    }

    @Internal
    public double periodSeconds() {
        return Micros.toSeconds(Micros.of(period));
    }
}
