package dev.tocsin.detectors.snr;

import dev.tocsin.detectors.DetectorType;
import java.util.List;

/** Registers this package's detectors. */
public final class SnrDetectors {
    private SnrDetectors() {}

    public static List<DetectorType> types() {
        return List.of(
                AutoModel.type(),
                PaperModel.type(Metric.MIN, false),
                PaperModel.type(Metric.MAX_MIN, false),
                PaperModel.type(Metric.AVG, false),
                PaperModel.type(Metric.MIN, true),
                PaperModel.type(Metric.MAX_MIN, true),
                PaperModel.type(Metric.AVG, true));
    }
}
