package dev.tocsin.topology;

import dev.tocsin.detectors.Text;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.processor.StateRestoreListener;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Follows the restoring of state from the changelogs. */
final class RestoreProgress implements StateRestoreListener {
    private static final Logger LOG = LoggerFactory.getLogger(RestoreProgress.class);

    private final Map<TopicPartition, Span> spans = new ConcurrentHashMap<>();

    private record Span(long reached, long end) {}

    @Override
    public void onRestoreStart(TopicPartition changelog, String store, long start, long end) {
        if (end > start) {
            spans.put(changelog, new Span(start, end));
            LOG.info("Restoring up to {} of state from {}", Text.count(end - start, "record"), changelog);
        }
    }

    @Override
    public void onBatchRestored(TopicPartition changelog, String store, long reached, long count) {
        spans.computeIfPresent(changelog, (unused, span) -> new Span(reached, span.end()));
    }

    @Override
    public void onRestoreEnd(TopicPartition changelog, String store, long total) {
        spans.remove(changelog);
    }

    @Override
    public void onRestoreSuspended(TopicPartition changelog, String store, long total) {
        spans.remove(changelog);
    }

    /** The offsets still to be read. */
    long remaining() {
        return spans.values().stream()
                .mapToLong(span -> Math.max(0, span.end() - span.reached()))
                .sum();
    }
}
