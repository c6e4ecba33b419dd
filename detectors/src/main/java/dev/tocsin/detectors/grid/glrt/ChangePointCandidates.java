package dev.tocsin.detectors.grid.glrt;

import dev.tocsin.detectors.Internal;

/**
 * A bounded set of candidate change points on an endless stream: every one of the latest {@code dense} samples, then
 * every second as far back again, then every fourth, and so on up to 32 times as far. A point keeps one slot until it
 * is overwritten, so each sample writes one slot.
 */
@Internal
public record ChangePointCandidates(int dense) {
    private static final int LEVELS = 7;

    public int slots() {
        return LEVELS * (dense / 2);
    }

    /** The slot of the change point that has this many samples before it. */
    public int slotOf(long before) {
        int level = Math.min(Long.numberOfTrailingZeros(before), LEVELS - 1);
        return level * (dense / 2) + (int) ((before >> Math.min(level + 1, LEVELS - 1)) % (dense / 2));
    }
}
