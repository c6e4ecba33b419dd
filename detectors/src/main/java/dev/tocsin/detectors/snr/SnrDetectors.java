package dev.tocsin.detectors.snr;

import dev.tocsin.detectors.DetectorType;
import java.util.List;

/** Registers this package's detectors. */
public final class SnrDetectors {
    private SnrDetectors() {}

    public static List<DetectorType> types() {
        return List.of();
    }
}
