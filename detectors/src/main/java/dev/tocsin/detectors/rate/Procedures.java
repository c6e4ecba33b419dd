package dev.tocsin.detectors.rate;

import dev.tocsin.detectors.DetectorType;
import java.util.List;

/** Registers this package's detectors. */
public final class Procedures {
    private Procedures() {}

    public static List<DetectorType> types() {
        return List.of();
    }
}
