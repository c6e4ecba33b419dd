package dev.tocsin.traces.table.time;

import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.time.TimestampParser;
import dev.tocsin.traces.table.row.BadRow;
import dev.tocsin.traces.table.row.Row;
import dev.tocsin.traces.table.sort.RowDirection;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.zone.ZoneOffsetTransition;
import java.time.zone.ZoneRules;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/**
 * Turns times on a local clock into instants. When the clocks go back, an hour comes twice, and the order of each
 * series' rows tells the two apart. The same order carries times with no date across midnight.
 */
@Internal
public final class LocalTimeResolver {
    /** Stands for rows that are not a series, such as labels. A repeated time is then the earlier one. */
    public static final int NO_SERIES = -1;

    private static final class Track {
        long previous = TimestampParser.INVALID;
        long step = Long.MAX_VALUE;
        long turnedAt = TimestampParser.INVALID;
        long days;
    }

    private final ZoneId zone;
    private final ZoneRules rules;
    private final boolean fixed;
    private final long fixedOffset;
    private final Supplier<RowDirection> direction;
    private final List<Track> tracks = new ArrayList<>();

    LocalTimeResolver(ZoneId zone, Supplier<RowDirection> direction) {
        this.zone = zone;
        this.rules = zone.getRules();
        this.fixed = rules.isFixedOffset();
        this.fixedOffset = rules.getOffset(Instant.EPOCH).getTotalSeconds() * Micros.SECOND;
        this.direction = direction;
    }

    /** Throws {@link BadRow} for a time that never was, or that cannot be placed. */
    long instant(long local, int series, Row row, int column) {
        if (fixed) {
            return local - fixedOffset;
        }
        LocalDateTime time = LocalDateTime.ofEpochSecond(Math.floorDiv(local, Micros.SECOND), 0, ZoneOffset.UTC);
        ZoneOffsetTransition change = rules.getTransition(time);
        if (change != null && change.isGap()) {
            throw BadRow.cell(
                    row, column, "never was in " + zone + ", where the clocks went forward then; is --zone right?");
        }
        ZoneOffset offset = rules.getOffset(time);
        if (series != NO_SERIES) {
            Track track = track(series);
            if (change != null) {
                if (direction.get().isShuffled()) {
                    throw BadRow.cell(
                            row,
                            column,
                            "came twice in " + zone
                                    + ", and rows out of order do not show which is meant; sort them or write the offset");
                }
                offset = isLater(track, local, change) ? change.getOffsetAfter() : change.getOffsetBefore();
            }
            if (track.previous != TimestampParser.INVALID && track.previous != local) {
                track.step = Math.abs(local - track.previous);
            }
            track.previous = local;
        }
        return local - offset.getTotalSeconds() * Micros.SECOND;
    }

    /** A time of day as a time since the midnight before the series' first row. */
    long elapsed(long clock, int series) {
        if (series == NO_SERIES) {
            return clock;
        }
        Track track = track(series);
        if (track.previous != TimestampParser.INVALID
                && Math.abs(clock - track.previous) > TimestampParser.DAY / 2
                && !direction.get().isShuffled()) {
            boolean newestFirst = direction.get().isNewestFirst();
            track.days += clock > track.previous == newestFirst ? (newestFirst ? -1 : 1) : 0;
        }
        track.previous = clock;
        return track.days * TimestampParser.DAY + clock;
    }

    /** A series turns to the other hour where its time steps against the table's direction. */
    private boolean isLater(Track track, long local, ZoneOffsetTransition change) {
        boolean newestFirst = direction.get().isNewestFirst();
        if (track.previous != TimestampParser.INVALID) {
            boolean sparse = track.step >= -Micros.of(change.getDuration());
            if (local == track.previous ? sparse : local > track.previous == newestFirst) {
                track.turnedAt = change.toEpochSecond();
            }
        }
        return (track.turnedAt == change.toEpochSecond()) != newestFirst;
    }

    private Track track(int series) {
        while (tracks.size() <= series) {
            tracks.add(new Track());
        }
        return tracks.get(series);
    }
}
