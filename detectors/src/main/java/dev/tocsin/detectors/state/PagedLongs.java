package dev.tocsin.detectors.state;

/** An array of longs in {@link Pages}, 32 to a page. */
public final class PagedLongs {
    private final PagedWords words;

    PagedLongs(PagedWords words) {
        this.words = words;
    }

    public int length() {
        return words.length() / 2;
    }

    public long get(int index) {
        return words.getPair(index);
    }

    public void set(int index, long value) {
        words.setPair(index, value);
    }
}
