package dev.tocsin.detectors.snr.window;

import dev.tocsin.detectors.snr.Decibels;
import dev.tocsin.detectors.state.Fields;
import dev.tocsin.detectors.state.PagedLongs;
import dev.tocsin.detectors.state.Pages;

/** The last values and their sum. A step writes one slot whatever the window. */
final class SlidingSum {
    private final PagedLongs ring;
    private int next;
    private int size;
    private long sum;

    SlidingSum(Pages pages, int window) {
        ring = pages.longs(window);
    }

    void add(long value) {
        if (isFull()) {
            sum -= oldest();
        } else {
            size++;
        }
        sum += value;
        ring.set(next, value);
        next = next + 1 == ring.length() ? 0 : next + 1;
    }

    boolean isFull() {
        return size == ring.length();
    }

    /** The value that the next one pushes out of a full window. */
    long oldest() {
        return ring.get(next);
    }

    double meanDb() {
        return Decibels.mean(sum, size);
    }

    void transfer(Fields fields) {
        next = fields.of(next);
        size = fields.of(size);
        sum = fields.of(sum);
    }
}
