package dev.tocsin.traces.capture;

import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.Text;
import dev.tocsin.traces.MeasurementSink;
import dev.tocsin.traces.ReadLog;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * Counts packets per interval and series. Intervals start at the first packet, and a rate is stamped with its
 * interval's end, when it became known. A series starts at its first packet and gives zeros while it is idle.
 */
final class RateMeter implements PacketMeter {
    /** The longest run of zeros. A longer gap is a break in the capture, and a series idle for longer has ended. */
    static final int MOST_ZEROS = 4096;

    /** The most series counted at once. Packets of further ones count under {@link PacketGrouping#OTHER}. */
    static final int MOST_SERIES = 10_000;

    private static final int MOST_BREAKS_NOTED = 5;

    private final PacketGrouping grouping;
    private final long intervalMicros;
    private final boolean keepIncomplete;
    private final String name;
    private final MeasurementSink sink;
    private final ReadLog log;
    private final Map<Object, Count> counts = new LinkedHashMap<>();
    private final Sample sample = new Sample();

    private boolean started;
    private long startMicros;
    private long latestMicros;
    private long early;
    private long impossible;
    private long breaks;
    private boolean overflowed;

    private static final class Count {
        final String key;
        long packets;
        int zeros;

        Count(Object group) {
            key = group.toString();
        }
    }

    RateMeter(
            PacketGrouping grouping,
            long intervalMicros,
            boolean keepIncomplete,
            String name,
            MeasurementSink sink,
            ReadLog log) {
        this.grouping = grouping;
        this.intervalMicros = intervalMicros;
        this.keepIncomplete = keepIncomplete;
        this.name = name;
        this.sink = sink;
        this.log = log;
    }

    @Override
    public void requireReadable(CaptureInterface link) {
        grouping.requireReadable(link);
    }

    @Override
    public void accept(Packet packet) {
        long time = packet.timeMicros;
        if (time == Packet.IMPOSSIBLE_TIME) {
            impossible++;
        } else if (!started) {
            started = true;
            startMicros = time;
        } else if (time < startMicros) {
            early++;
        } else if (time - startMicros >= intervalMicros) {
            moveTo(time);
        }
        latestMicros = Math.max(latestMicros, time);
        countOf(grouping.of(packet)).packets++;
    }

    private Count countOf(Object group) {
        Count count = counts.get(group);
        if (count != null) {
            return count;
        } else if (counts.size() < MOST_SERIES) {
            return counts.computeIfAbsent(group, Count::new);
        } else if (!overflowed) {
            overflowed = true;
            log.note(name + " has more than " + Text.count(MOST_SERIES, "series")
                    + " at once; packets of further ones count under the key '" + PacketGrouping.OTHER + "'");
        }
        return counts.computeIfAbsent(PacketGrouping.OTHER, Count::new);
    }

    private void moveTo(long time) {
        long passed = (time - startMicros) / intervalMicros;
        if (passed - 1 <= MOST_ZEROS) {
            for (long i = 0; i < passed; i++) {
                closeInterval();
            }
            return;
        }
        if (++breaks <= MOST_BREAKS_NOTED) {
            log.note(name + " has no packet from " + Text.time(latestMicros) + " to " + Text.time(time)
                    + "; that is taken as a break in the capture, not as zeros");
        }
        stop();
        startMicros = time;
    }

    private void closeInterval() {
        startMicros += intervalMicros;
        for (Iterator<Count> all = counts.values().iterator(); all.hasNext(); ) {
            Count count = all.next();
            count.zeros = count.packets == 0 ? count.zeros + 1 : 0;
            if (count.zeros > MOST_ZEROS) {
                all.remove();
            } else {
                sink.accept(count.key, sample.set(startMicros, count.packets * 1e6 / intervalMicros));
                count.packets = 0;
            }
        }
    }

    /** The capture stopped somewhere inside the current interval, so its count would look like a drop. */
    private void stop() {
        if (keepIncomplete) {
            closeInterval();
        }
        counts.clear();
    }

    @Override
    public void finish() {
        if (!started) {
            if (impossible > 0) {
                log.passedOver("packets with an impossible time", impossible);
            }
            return;
        }
        stop();
        noteMoved(early, "stamped before the current interval");
        noteMoved(impossible, "with an impossible time");
        if (breaks > MOST_BREAKS_NOTED) {
            log.note(name + " has " + Text.count(breaks, "break") + " in all");
        }
    }

    private void noteMoved(long packets, String why) {
        if (packets > 0) {
            log.note(name + ": " + Text.count(packets, "packet") + " " + why + " counted in the current one");
        }
    }
}
