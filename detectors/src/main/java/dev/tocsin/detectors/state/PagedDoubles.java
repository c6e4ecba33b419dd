package dev.tocsin.detectors.state;

/** An array of doubles in {@link Pages}, 32 to a page. */
public final class PagedDoubles {
    private final PagedWords words;

    PagedDoubles(PagedWords words) {
        this.words = words;
    }

    public int length() {
        return words.length() / 2;
    }

    public double get(int index) {
        return Double.longBitsToDouble(words.getPair(index));
    }

    public void set(int index, double value) {
        words.setPair(index, Double.doubleToRawLongBits(value));
    }
}
