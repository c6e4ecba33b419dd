package dev.tocsin.detectors.snr;

import dev.tocsin.detectors.DetectorType;
import dev.tocsin.detectors.snr.auto.AutoSnrModel;
import dev.tocsin.detectors.snr.window.WindowMetric;
import dev.tocsin.detectors.snr.window.WindowModel;
import java.util.List;

/** Registers this package's detectors. */
public final class SnrDetectors {
    private SnrDetectors() {}

    public static List<DetectorType> types() {
        return List.of(
                AutoSnrModel.type(),
                WindowModel.type(WindowMetric.MIN, false),
                WindowModel.type(WindowMetric.MAX_MIN, false),
                WindowModel.type(WindowMetric.AVG, false),
                WindowModel.type(WindowMetric.MIN, true),
                WindowModel.type(WindowMetric.MAX_MIN, true),
                WindowModel.type(WindowMetric.AVG, true));
    }
}
