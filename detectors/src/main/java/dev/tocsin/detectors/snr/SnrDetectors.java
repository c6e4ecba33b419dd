package dev.tocsin.detectors.snr;

import dev.tocsin.detectors.DetectorType;
import dev.tocsin.detectors.Kind;
import dev.tocsin.detectors.settings.Shared;
import java.util.List;

/** Registers this package's detectors. */
public final class SnrDetectors {
    private SnrDetectors() {}

    public static List<DetectorType> types() {
        return List.of(new DetectorType(
                Kind.SNR,
                "auto",
                "Learns each link's level and fading, and reports a fall in SNR that they do not explain.",
                List.of(Shared.FALSE_ALARM_EVERY, Shared.EXPECTED_KEYS),
                (settings, resources) -> new AutoModel(Shared.budget(settings)),
                null));
    }
}
