package dev.tocsin.detectors.state;

/** An array of floats in {@link Pages}, 64 to a page. */
public final class PagedFloats {
    private final PagedWords words;

    PagedFloats(PagedWords words) {
        this.words = words;
    }

    public int length() {
        return words.length();
    }

    public float get(int index) {
        return Float.intBitsToFloat(words.get(index));
    }

    /** Stores the nearest finite float. */
    public void set(int index, double value) {
        words.set(index, Float.floatToRawIntBits((float) Math.max(-Float.MAX_VALUE, Math.min(Float.MAX_VALUE, value))));
    }
}
