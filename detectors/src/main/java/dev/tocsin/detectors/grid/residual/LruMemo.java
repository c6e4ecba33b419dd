package dev.tocsin.detectors.grid.residual;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Function;

/** The most recently used results of a slow, deterministic function. Safe for any number of threads. */
final class LruMemo<K, V> {
    private final int capacity;
    private final Function<K, V> function;
    private final Map<K, V> results = new LinkedHashMap<>(16, 0.75f, true);

    LruMemo(int capacity, Function<K, V> function) {
        this.capacity = capacity;
        this.function = function;
    }

    /** The key must not change afterwards. */
    synchronized V get(K key) {
        V result = results.computeIfAbsent(key, function);
        if (results.size() > capacity) {
            results.remove(results.keySet().iterator().next());
        }
        return result;
    }
}
