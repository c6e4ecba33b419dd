package dev.tocsin.topology.backlog;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import java.util.stream.LongStream;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;

class BacklogTest {
    private static final TopicPartition A = new TopicPartition("in", 0);
    private static final TopicPartition B = new TopicPartition("in", 1);

    private final Backlog backlog = new Backlog();

    @Test
    void aBusyTopicThatIsNeverEmptyStillMovesOn() {
        backlog.update(1000, Map.of(A, 10L, B, 10L), Map.of(A, 5L));
        assertThat(backlog.throughMillis()).isZero();
        assertThat(backlog.lag()).isEqualTo(15);

        backlog.update(2000, Map.of(A, 20L, B, 20L), Map.of(A, 20L, B, 9L));
        assertThat(backlog.throughMillis()).isZero();

        backlog.update(3000, Map.of(A, 30L, B, 30L), Map.of(A, 25L, B, 20L));
        assertThat(backlog.throughMillis()).isEqualTo(2000);
    }

    @Test
    void aLongBacklogNeverClaimsATimeThatItHasNotReached() {
        LongStream.rangeClosed(1, 1000).forEach(time -> backlog.update(time, Map.of(A, time), Map.of()));
        backlog.update(1001, Map.of(A, 1001L), Map.of(A, 500L));
        assertThat(backlog.throughMillis()).isBetween(1L, 500L);

        backlog.update(1002, Map.of(A, 1001L), Map.of(A, 1001L));
        assertThat(backlog.throughMillis()).isEqualTo(1002);
    }
}
