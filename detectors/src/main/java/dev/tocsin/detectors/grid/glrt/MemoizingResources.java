package dev.tocsin.detectors.grid.glrt;

import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Kind;
import dev.tocsin.detectors.Plant;
import dev.tocsin.detectors.Resources;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/** Keeps cached computations in memory as well, so that thresholds for many budgets share one simulation. */
@Internal
public final class MemoizingResources implements Resources {
    private final Resources resources;
    private final Map<String, double[]> results = new ConcurrentHashMap<>();

    public MemoizingResources(Resources resources) {
        this.resources = resources;
    }

    @Override
    public Plant load(Kind kind, String location) {
        return resources.load(kind, location);
    }

    @Override
    public double[] cached(String key, Supplier<double[]> computation) {
        return results.computeIfAbsent(key, missing -> resources.cached(key, computation));
    }
}
