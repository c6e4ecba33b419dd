package dev.tocsin.detectors.series;

import dev.tocsin.detectors.DetectorType;
import dev.tocsin.detectors.Kind;
import dev.tocsin.detectors.Names;
import dev.tocsin.detectors.auto.AutoRate;
import dev.tocsin.detectors.grid.GridDetectors;
import dev.tocsin.detectors.rate.Procedures;
import dev.tocsin.detectors.snr.SnrDetectors;
import dev.tocsin.detectors.water.WaterDetectors;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** Every detector that ships, by kind and name. */
public final class Catalog {
    /** The detector that a monitor runs unless it names another. */
    public static final String DEFAULT_DETECTOR = "auto";

    private Catalog() {}

    public static List<DetectorType> all() {
        return Arrays.stream(Kind.values()).flatMap(kind -> of(kind).stream()).toList();
    }

    public static List<DetectorType> of(Kind kind) {
        return switch (kind) {
            case PACKET_RATE ->
                Stream.concat(AutoRate.types().stream(), Procedures.types().stream())
                        .toList();
            case SNR -> SnrDetectors.types();
            case GRID -> GridDetectors.types();
            case WATER -> WaterDetectors.types();
        };
    }

    public static DetectorType find(Kind kind, String name) {
        return Names.choose(kind.id() + " detector", name, of(kind), DetectorType::name);
    }
}
