package dev.tocsin.detectors.auto;

import dev.tocsin.detectors.DetectorType;
import dev.tocsin.detectors.Kind;
import dev.tocsin.detectors.rate.auto.AutoRateModel;
import dev.tocsin.detectors.settings.Shared;
import java.util.List;

/** Registers this package's detectors. */
public final class AutoRate {
    private AutoRate() {}

    public static List<DetectorType> types() {
        return List.of(new DetectorType(
                Kind.PACKET_RATE,
                "auto",
                "Learns each series' level, noise and cycles; finds floods, outages, small lasting shifts and flat lines.",
                List.of(Shared.FALSE_ALARM_EVERY, Shared.EXPECTED_KEYS, Shared.ZONE),
                (settings, resources) -> AutoRateModel.of(settings),
                null));
    }
}
