package dev.tocsin.detectors.grid;

import dev.tocsin.detectors.DetectorType;
import java.util.List;

/** Registers this package's detectors. */
public final class GridDetectors {
    private GridDetectors() {}

    public static List<DetectorType> types() {
        return List.of();
    }
}
