package dev.tocsin.detectors.rate.auto;

import dev.tocsin.detectors.state.PagedLongs;
import dev.tocsin.detectors.state.Pages;

/** An array of sizes in pages, four to a long. Each is the upper half of a float, rounded up, so it is good to 1%. */
final class PackedSizes {
    private final PagedLongs longs;

    PackedSizes(Pages pages, int length) {
        longs = pages.longs(length / 4);
    }

    float get(int index) {
        return Float.intBitsToFloat((int) (longs.get(index / 4) >>> shift(index)) << 16);
    }

    void set(int index, double size) {
        long others = longs.get(index / 4) & ~(0xFFFFL << shift(index));
        longs.set(index / 4, others | half(size) << shift(index));
    }

    /** The 16 bits that stand for a size. */
    static long half(double size) {
        return (Float.floatToRawIntBits((float) Math.max(0, Math.min(size, 1e38))) + 0xFFFFL) >>> 16;
    }

    private static int shift(int index) {
        return index % 4 * 16;
    }
}
