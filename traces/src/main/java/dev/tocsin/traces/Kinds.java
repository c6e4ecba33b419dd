package dev.tocsin.traces;

import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Kind;
import dev.tocsin.detectors.Plant;
import dev.tocsin.traces.grid.GridSupport;
import dev.tocsin.traces.rate.RateSupport;
import dev.tocsin.traces.snr.SnrSupport;
import dev.tocsin.traces.water.WaterSupport;
import java.nio.file.Path;
import java.util.Collections;
import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;

/** Finds what each kind offers outside the pipeline. */
public final class Kinds {
    private static final Map<Kind, KindSupport> SUPPORT = new EnumMap<>(Kind.class);

    static {
        SUPPORT.put(Kind.PACKET_RATE, new RateSupport());

        SUPPORT.put(Kind.SNR, new SnrSupport());

        SUPPORT.put(Kind.GRID, new GridSupport());

        SUPPORT.put(Kind.WATER, new WaterSupport());
    }

    private Kinds() {}

    public static KindSupport of(Kind kind) {
        return Objects.requireNonNull(SUPPORT.get(kind), kind.id());
    }

    /** The model that a location names: one that ships, or else a file, from {@code base} if it is relative. */
    @Internal
    public static Plant model(Kind kind, String location, Path base) {
        return location.startsWith(KindSupport.EXAMPLE_PREFIX)
                ? of(kind).exampleModel(location.substring(KindSupport.EXAMPLE_PREFIX.length()))
                : of(kind).readModel(base.resolve(location));
    }

    /** Every kind, in order. */
    public static Map<Kind, KindSupport> all() {
        return Collections.unmodifiableMap(SUPPORT);
    }
}
