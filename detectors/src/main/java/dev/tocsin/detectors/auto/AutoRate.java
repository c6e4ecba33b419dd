package dev.tocsin.detectors.auto;

import dev.tocsin.detectors.DetectorType;
import java.util.List;

/** Registers this package's detectors. */
public final class AutoRate {
    private AutoRate() {}

    public static List<DetectorType> types() {
        return List.of();
    }
}
