package dev.tocsin.detectors.water;

import dev.tocsin.detectors.DetectorType;
import java.util.List;

/** Registers this package's detectors. */
public final class WaterDetectors {
    private WaterDetectors() {}

    public static List<DetectorType> types() {
        return List.of();
    }
}
