package dev.tocsin.detectors.snr.window;

import dev.tocsin.detectors.state.Fields;
import dev.tocsin.detectors.state.PagedLongs;
import dev.tocsin.detectors.state.Pages;

/**
 * The least of the last values, by a queue of those that could still become it. Each value enters the queue once and
 * leaves once, and leaving writes nothing, so a step writes one slot whatever the window.
 */
final class SlidingMinimum {
    private final PagedLongs queue;
    private int head;
    private int size;

    SlidingMinimum(Pages pages, int window) {
        queue = pages.longs(window);
    }

    /** Takes note that the window's oldest value has left it. */
    void remove(long oldest) {
        if (queue.get(head) == oldest) {
            head = slot(1);
            size--;
        }
    }

    /** Adds a value to a window that has room for it, and returns the minimum. */
    long add(long value) {
        while (size > 0 && queue.get(slot(size - 1)) > value) {
            size--;
        }
        queue.set(slot(size++), value);
        return queue.get(head);
    }

    private int slot(int position) {
        int slot = head + position;
        return slot < queue.length() ? slot : slot - queue.length();
    }

    void transfer(Fields fields) {
        head = fields.of(head);
        size = fields.of(size);
    }
}
