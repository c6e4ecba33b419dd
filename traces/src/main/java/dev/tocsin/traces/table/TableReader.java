package dev.tocsin.traces.table;

import dev.tocsin.detectors.Channels;
import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Kind;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.series.Monitor;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.detectors.settings.Shared;
import dev.tocsin.traces.MeasurementSink;
import dev.tocsin.traces.ReadLog;
import dev.tocsin.traces.table.column.ColumnNames;
import dev.tocsin.traces.table.column.ColumnPool;
import dev.tocsin.traces.table.column.ColumnRoles;
import dev.tocsin.traces.table.column.MixedSeriesCheck;
import dev.tocsin.traces.table.format.FormatSniffer;
import dev.tocsin.traces.table.format.HeaderSniffer;
import dev.tocsin.traces.table.format.LivePipe;
import dev.tocsin.traces.table.number.NumberCells;
import dev.tocsin.traces.table.row.BadRow;
import dev.tocsin.traces.table.row.Row;
import dev.tocsin.traces.table.row.Table;
import dev.tocsin.traces.table.sort.CounterRowSorter;
import dev.tocsin.traces.table.sort.ExternalSorter;
import dev.tocsin.traces.table.sort.KeyDictionary;
import dev.tocsin.traces.table.sort.LongTablePivot;
import dev.tocsin.traces.table.time.LocalTimeResolver;
import dev.tocsin.traces.table.time.TimeCells;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.LongConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Reads the measurements of a table. The whole table is parsed before the first measurement is handed on, so that they
 * come in time order, and so that an ambiguous file gives no result at all. Only a {@link LivePipe} is handed on as it comes.
 */
public final class TableReader {
    private static final int RECORDS_PER_REPORT = 4096;
    private static final int MOST_KEYS = 5_000_000;
    private static final int KEY_BITS = 24;

    private final Table table;
    private final Kind kind;
    private final ReadLog log;
    private final ColumnRoles layout;
    private final NumberCells numbers;
    private final @Nullable TimeCells times;
    private final @Nullable MixedSeriesCheck mixed;
    private final KeyDictionary keys = new KeyDictionary(ColumnNames::text);
    private final KeyDictionary tags;
    private final Map<Long, Integer> tagSeries = new HashMap<>();
    private final boolean pivots;
    private final boolean counters;
    private final int keyColumn;
    private final long intervalMicros;
    private final double[] values;
    private long[] rowsOfSeries = new long[1];
    private boolean anyValue;
    private long missing;
    private long handedOn;

    private TableReader(Table table, String defaultKey, Kind kind, Settings settings, ReadLog log) {
        this.table = table;
        this.kind = kind;
        this.log = log;
        layout = new ColumnRoles(table, kind, settings, log);
        numbers = new NumberCells(table, layout.values, kind, settings, log);
        times = layout.times.time() == ColumnPool.NONE
                ? null
                : new TimeCells(table, new int[] {layout.times.time()}, layout.times.rest(), settings, log);
        tags = new KeyDictionary(cell -> ColumnNames.channel(ColumnNames.text(cell), kind));
        counters = kind == Kind.PACKET_RATE && settings.get(Monitor.COUNTER, false);
        pivots = layout.tag != ColumnPool.NONE && !kind.isScalar();
        if (kind.isScalar() && layout.tag != ColumnPool.NONE && layout.key != ColumnPool.NONE) {
            throw TableSettings.TAG_COLUMN.error(
                    "cannot go with a key column, because a " + kind.id() + " series has no channels");
        }
        keyColumn = layout.key == ColumnPool.NONE && !pivots ? layout.tag : layout.key;
        mixed = keyColumn == ColumnPool.NONE && !pivots && layout.unused.length > 0
                ? new MixedSeriesCheck(table, layout.unused, kind)
                : null;
        intervalMicros = settings.find(Shared.INTERVAL).map(Micros::of).orElse(1L);
        values = new double[kind.isScalar() ? 1 : layout.values.length];
        if (layout.isWide()) {
            layout.valueNames().forEach(keys::of);
        } else if (keyColumn == ColumnPool.NONE) {
            keys.of(ColumnNames.text(defaultKey));
        }
    }

    /** {@code defaultKey} is the key of a table that names none. Throws {@link InputException} if nothing can be read. */
    public static void read(
            Source source, String defaultKey, Kind kind, Settings settings, MeasurementSink sink, ReadLog log)
            throws IOException {
        boolean live = LivePipe.isLive(
                source,
                settings,
                log,
                (table, quiet) ->
                        new TableReader(table, defaultKey, kind, settings, quiet).stream((key, sample) -> {}, true));
        Table table = FormatSniffer.open(source, settings, log);
        if (table.sample(0).isEmpty()) {
            table.read(0, bytes -> {}, log, row -> {});
            throw table.nothingRead();
        }
        TableReader reader = new TableReader(table, defaultKey, kind, settings, log);
        if (live) {
            source.followNext();
            reader.stream(sink, false);
        } else if (reader.counters) {
            reader.sortCounters(sink, new TableProgress(log, source.unreportedBytes()));
        } else {
            reader.sort(sink, new TableProgress(log, source.unreportedBytes()));
        }
    }

    /**
     * Hands on each row as it comes. One that is earlier than its series' last is a bad row, or ends a {@code rehearsal}.
     * The rows after it are handed on, since it may be the last one's time that was wrong.
     */
    private void stream(MeasurementSink sink, boolean rehearsal) throws IOException {
        if (pivots) {
            throw new InputException("a table of tags may name a new channel in any row");
        }
        Map<Integer, Long> latest = new HashMap<>();
        ExternalSorter.Receiver onward = onward(sink);
        parseAll(bytes -> {}, (time, series, read) -> {
            Long before = latest.put(keyOf(series), time);
            if (before == null || before <= time || (counters && !rehearsal)) {
                onward.accept(time, series, read);
            } else if (rehearsal) {
                throw new InputException("its rows are not in time order");
            } else {
                throw new BadRow(layout.times.time(), "goes back in time, and a live pipe cannot be sorted");
            }
        });
    }

    private void sortCounters(MeasurementSink sink, TableProgress progress) throws IOException {
        try (ExternalSorter sorter = new ExternalSorter(CounterRowSorter.WIDTH, ExternalSorter.BATCH_WORDS)) {
            CounterRowSorter rows = new CounterRowSorter();
            parseAll(progress::parsed, (time, origin, read) -> rows.add(sorter, keyOf(origin), time, origin, read[0]));
            drain(sorter, progress, CounterRowSorter.restamping(onward(sink)));
        }
    }

    private void sort(MeasurementSink sink, TableProgress progress) throws IOException {
        try (ExternalSorter sorter = new ExternalSorter(values.length, ExternalSorter.BATCH_WORDS)) {
            parseAll(progress::parsed, sorter::add);
            if (pivots) {
                Channels tagged = Channels.of(
                        IntStream.range(0, tags.size()).mapToObj(tags::name).toList());
                LongTablePivot pivot = new LongTablePivot(keys, tagged, intervalMicros, sink);
                drain(sorter, progress, pivot);
                pivot.finish(table.name(), log);
            } else {
                drain(sorter, progress, onward(sink));
            }
        }
    }

    private void parseAll(LongConsumer progress, ExternalSorter.Receiver out) throws IOException {
        table.read(layout.width(), progress, log, row -> parse(row, out));
        if (missing > 0) {
            log.passedOver(layout.isWide() ? "cells with no value" : "rows with no value", missing);
        }
        if (!anyValue) {
            throw table.nothingRead();
        }
    }

    /** A row's line travels with its key, so that a refusal further on can name it. */
    private static long origin(Row row, int key) {
        return row.line << KEY_BITS | key;
    }

    private static int keyOf(long origin) {
        return (int) origin & ((1 << KEY_BITS) - 1);
    }

    private ExternalSorter.Receiver onward(MeasurementSink sink) {
        Channels channels = kind.isScalar() ? Channels.NONE : Channels.of(layout.valueNames());
        Sample sample = new Sample();
        return (time, origin, read) -> {
            log.atLine(origin >>> KEY_BITS);
            sink.accept(
                    keys.name(keyOf(origin)),
                    kind.isScalar() ? sample.set(time, read[0]) : sample.set(time, channels, read));
        };
    }

    private void drain(ExternalSorter sorter, TableProgress progress, ExternalSorter.Receiver receiver)
            throws IOException {
        sorter.drain((time, series, read) -> {
            receiver.accept(time, series, read);
            if (++handedOn % RECORDS_PER_REPORT == 0) {
                progress.handedOn((double) handedOn / sorter.count());
            }
        });
        progress.handedOn(1);
    }

    private void parse(Row row, ExternalSorter.Receiver out) {
        int key = keyColumn == ColumnPool.NONE ? 0 : keys.of(row, keyColumn);
        if (key >= MOST_KEYS) {
            throw new InputException(table.place(row.line, keyColumn) + ": more than the limit of "
                    + Text.count(MOST_KEYS, "key") + "; does this column name the series?");
        }
        long series = pivots ? LongTablePivot.series(key, tag(row)) : key;
        long time = time(row, pivots ? tagSeries.computeIfAbsent(series, added -> tagSeries.size()) : key);
        if (mixed != null) {
            mixed.check(row, time);
        }
        if (layout.isWide()) {
            parseWide(row, time, out);
            return;
        }
        boolean any = false;
        if (layout.quality == ColumnPool.NONE || !row.cell(layout.quality).regionMatches(true, 0, "bad", 0, 3)) {
            for (int i = 0; i < values.length; i++) {
                values[i] = numbers.read(row, layout.values[i]);
                any |= !Double.isNaN(values[i]);
            }
        }
        if (any) {
            anyValue = true;
            out.accept(time, pivots ? series : origin(row, key), values);
        } else {
            missing++;
        }
    }

    /** A bad cell costs only its own series a sample. */
    private void parseWide(Row row, long time, ExternalSorter.Receiver out) {
        for (int i = 0; i < layout.values.length; i++) {
            try {
                values[0] = numbers.read(row, layout.values[i]);
                if (Double.isNaN(values[0])) {
                    missing++;
                } else {
                    anyValue = true;
                    out.accept(time, origin(row, i), values);
                }
            } catch (BadRow bad) {
                table.reject(row, bad, log);
            }
        }
    }

    /** A tag becomes a channel only through a row with a good time, which a total or a repeated header lacks. */
    private int tag(Row row) {
        if (times != null && !tags.knows(row, layout.tag)) {
            times.read(row, layout.times.time(), LocalTimeResolver.NO_SERIES);
        }
        int tag = tags.of(row, layout.tag);
        if (tag >= Row.MOST_COLUMNS) {
            throw new InputException(table.place(row.line, layout.tag) + ": more than the limit of "
                    + Text.count(Row.MOST_COLUMNS, "tag"));
        }
        return tag;
    }

    /** With no time column, a bad or missing value still takes its turn. A comment or a repeated header does not. */
    private long time(Row row, int series) {
        if (times != null) {
            return times.read(row, layout.times.time(), series);
        } else if (HeaderSniffer.isComment(row.cell(0))
                || (table.isNamed()
                        && row.cell(layout.values[0]).equals(table.names().get(layout.values[0])))) {
            throw BadRow.cell(row, layout.values[0], "is not a number");
        } else if (series >= rowsOfSeries.length) {
            rowsOfSeries = Arrays.copyOf(rowsOfSeries, 2 * series);
        }
        return rowsOfSeries[series]++ * intervalMicros;
    }
}
