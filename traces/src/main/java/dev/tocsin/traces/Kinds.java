package dev.tocsin.traces;

import dev.tocsin.detectors.Kind;
import dev.tocsin.traces.grid.GridSupport;
import dev.tocsin.traces.rate.RateSupport;
import dev.tocsin.traces.snr.SnrSupport;
import dev.tocsin.traces.water.WaterSupport;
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

    /** Every kind, in order. */
    public static Map<Kind, KindSupport> all() {
        return Collections.unmodifiableMap(SUPPORT);
    }
}
