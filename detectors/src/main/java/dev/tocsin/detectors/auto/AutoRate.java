package dev.tocsin.detectors.auto;

import dev.tocsin.detectors.DetectorType;
import dev.tocsin.detectors.Kind;
import dev.tocsin.detectors.rate.auto.AutoRateModel;
import java.util.List;

/** Registers this package's detectors. */
public final class AutoRate {
    private AutoRate() {}

    public static List<DetectorType> types() {
        return List.of(new DetectorType(
                Kind.PACKET_RATE,
                "auto",
                "Learns each series' level, noise and cycles; finds floods, outages, small lasting shifts and flat lines.",
                AutoRateModel.SETTINGS,
                (settings, resources) -> new AutoRateModel(settings),
                null));
    }
}
