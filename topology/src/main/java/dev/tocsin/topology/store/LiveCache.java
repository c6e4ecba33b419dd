package dev.tocsin.topology.store;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/**
 * Bounds the live series of one table. It evicts at random, learning series first. Telemetry visits its keys in turn,
 * and under that pattern least-recently-used would miss every time once the keys no longer fit.
 */
final class LiveCache {
    private final HeapBudget budget;
    private final List<Slot> slots = new ArrayList<>();
    private final SplittableRandom random = new SplittableRandom(0);
    private long bytes;

    LiveCache(HeapBudget budget) {
        this.budget = budget;
        budget.join();
    }

    void add(Slot slot, StoredSeries series) {
        slot.live = series;
        slot.cacheIndex = slots.size();
        slots.add(slot);
    }

    /** Notes the present size of a live series, and evicts if that takes the cache over its budget. */
    void weigh(Slot slot, long heapBytes) {
        if (heapBytes != slot.chargedBytes) {
            charge(slot, heapBytes);
            shrink();
        }
    }

    void shrink() {
        while (!slots.isEmpty() && budget.mustShrink(bytes)) {
            Slot one = slots.get(random.nextInt(slots.size()));
            remove(one.isEstablished() ? slots.get(random.nextInt(slots.size())) : one);
        }
    }

    void remove(Slot slot) {
        if (slot.live != null) {
            Slot last = slots.remove(slots.size() - 1);
            if (slot.cacheIndex < slots.size()) {
                slots.set(slot.cacheIndex, last);
                last.cacheIndex = slot.cacheIndex;
            }
            slot.live = null;
            charge(slot, 0);
        }
    }

    void close() {
        budget.charge(-bytes);
        budget.leave();
        slots.clear();
    }

    private void charge(Slot slot, long heapBytes) {
        budget.charge(heapBytes - slot.chargedBytes);
        bytes += heapBytes - slot.chargedBytes;
        slot.chargedBytes = heapBytes;
    }
}
