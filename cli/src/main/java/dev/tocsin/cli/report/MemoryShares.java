package dev.tocsin.cli.report;

import java.util.ArrayList;
import java.util.List;

/** Shares a fixed amount of memory among holders whose number is not known in advance, in proportion to their weights. */
final class MemoryShares {
    private final long total;
    private final List<Runnable> shrinkers = new ArrayList<>();
    private long weights;
    private long weightsWhenShrunk = 1;

    MemoryShares(long total) {
        this.total = total;
    }

    /** Adds a holder. It may be idle by the time that its share falls, so it is told when to shrink. */
    void join(int weight, Runnable shrink) {
        shrinkers.add(shrink);
        grow(weight);
    }

    /** A holder has become this much heavier. */
    void grow(int weight) {
        weights += weight;
        if (weights >= 2 * weightsWhenShrunk) {
            weightsWhenShrunk = weights;
            shrinkers.forEach(Runnable::run);
        }
    }

    long share(int weight) {
        return total * weight / weights;
    }

    long total() {
        return total;
    }
}
