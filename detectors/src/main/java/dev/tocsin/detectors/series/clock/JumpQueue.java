package dev.tocsin.detectors.series.clock;

import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.series.order.HeldRecords;
import dev.tocsin.detectors.state.Fields;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;

/** The records that have jumped ahead of a series' clock, as they arrived. Each later one is a vote on the first. */
final class JumpQueue {
    private static final int VOTES = 2;
    private static final int MOST_RECORDS = 32;
    private static final int MOST_VALUES = 16_384;

    private final long graceMicros;
    private final List<Sample> held = new ArrayList<>(0);

    JumpQueue(long graceMicros) {
        this.graceMicros = graceMicros;
    }

    boolean isEmpty() {
        return held.isEmpty();
    }

    boolean holds(long time) {
        return held.stream().anyMatch(record -> record.timeMicros() == time);
    }

    void add(Sample record) {
        held.add(record.copy());
    }

    long firstMicros() {
        return held.get(0).timeMicros();
    }

    Sample removeFirst() {
        return held.remove(0);
    }

    /** Records at one time are one vote, but the queue is bounded: when it is full, its first record is believed. */
    boolean isConfirmed() {
        return agreeing() >= VOTES
                || held.size() > MOST_RECORDS
                || held.stream().mapToLong(HeldRecords::weight).sum() > MOST_VALUES;
    }

    boolean isSeconded() {
        return agreeing() > 0;
    }

    boolean isContradicted() {
        return otherTimes().filter(time -> time < firstMicros() - graceMicros).count() >= VOTES;
    }

    private long agreeing() {
        return otherTimes().filter(time -> time >= firstMicros() - graceMicros).count();
    }

    private LongStream otherTimes() {
        return held.stream().mapToLong(Sample::timeMicros).distinct().skip(1);
    }

    void transfer(Fields fields) {
        HeldRecords.transfer(held, fields);
    }
}
