package dev.tocsin.topology.backlog;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import org.apache.kafka.common.TopicPartition;

/**
 * How far the processing of one topic has come, in wall-clock time. The topic's ends are noted now and then; once the
 * committed offsets have passed the ends noted at some time, everything written before that time has been processed.
 */
final class Backlog {
    /** Beyond this many notes the newest replaces the one before it, which only makes the answer coarser. */
    private static final int MOST_NOTES = 64;

    private final Deque<Note> notes = new ArrayDeque<>();
    private volatile long throughMillis;
    private volatile long lag;

    private record Note(long millis, Map<TopicPartition, Long> ends) {}

    /** {@code ends} were read at {@code millis} or later. */
    void update(long millis, Map<TopicPartition, Long> ends, Map<TopicPartition, Long> committed) {
        if (notes.size() == MOST_NOTES) {
            notes.removeLast();
        }
        notes.add(new Note(millis, ends));
        while (!notes.isEmpty() && behind(notes.getFirst().ends(), committed) == 0) {
            throughMillis = notes.removeFirst().millis();
        }
        lag = behind(ends, committed);
    }

    private static long behind(Map<TopicPartition, Long> ends, Map<TopicPartition, Long> committed) {
        return ends.entrySet().stream()
                .mapToLong(end -> Math.max(0, end.getValue() - committed.getOrDefault(end.getKey(), 0L)))
                .sum();
    }

    long throughMillis() {
        return throughMillis;
    }

    long lag() {
        return lag;
    }
}
