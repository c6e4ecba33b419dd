package dev.tocsin.traces.table;

import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import dev.tocsin.detectors.Channels;
import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Kind;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Names;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.detectors.settings.Shared;
import dev.tocsin.traces.MeasurementSink;
import dev.tocsin.traces.ReadLog;
import java.io.File;
import java.io.InputStream;
import java.time.DateTimeException;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Reads the measurements of a clean CSV table. */
public final class TableReader {
    private static final DateTimeFormatter DAY_FIRST = DateTimeFormatter.ofPattern("dd/MM/yy HH", Locale.ROOT);

    @SuppressWarnings("ArrayRecordComponent")
    private record Row(String key, long time, double[] values) {}

    private TableReader() {}

    public static void read(
            InputStream in, String file, Kind kind, Settings settings, MeasurementSink sink, ReadLog log) {
        Iterator<CsvRecord> records = CsvReader.builder().ofCsvRecord(in).iterator();
        List<String> names = header(records, file);
        int time = settings.find(TableSettings.TIME_COLUMN)
                .map(n -> column(names, n))
                .orElse(Math.max(0, names.indexOf("time")));
        int key = settings.find(TableSettings.KEY_COLUMN)
                .map(n -> column(names, n))
                .orElse(names.indexOf("key"));
        List<Integer> ignored = settings.all(TableSettings.IGNORE_COLUMN).stream()
                .map(n -> column(names, n))
                .toList();
        int[] values = settings.find(TableSettings.VALUE_COLUMN)
                .map(n -> new int[] {column(names, n)})
                .orElseGet(() -> IntStream.range(0, names.size())
                        .filter(i -> i != time && i != key && !ignored.contains(i))
                        .toArray());
        if (kind.isScalar() && values.length != 1) {
            throw TableSettings.VALUE_COLUMN.error("is needed to choose among " + names);
        }
        String stem = new File(file).getName().replaceFirst("(\\.[A-Za-z]+)+$", "");
        List<Row> rows = new ArrayList<>();
        while (records.hasNext()) {
            CsvRecord record = records.next();
            try {
                double[] numbers = Arrays.stream(values)
                        .mapToObj(i -> record.getField(i).strip())
                        .mapToDouble(cell -> cell.isEmpty() ? Double.NaN : Double.parseDouble(cell))
                        .toArray();
                if (!kind.isScalar() || !Double.isNaN(numbers[0])) {
                    rows.add(new Row(
                            key < 0 ? stem : record.getField(key).strip().intern(),
                            time(record.getField(time), settings),
                            numbers));
                }
            } catch (NumberFormatException | DateTimeException e) {
                log.skipped(file + ", line " + record.getStartingLineNumber(), String.valueOf(e.getMessage()));
            }
        }
        if (rows.isEmpty()) {
            throw new InputException(file + ": no row could be read");
        }
        rows.sort(Comparator.comparingLong(Row::time));
        Channels channels =
                Channels.of(Arrays.stream(values).mapToObj(names::get).toList());
        Sample sample = new Sample();
        for (Row row : rows) {
            sink.accept(
                    row.key,
                    kind.isScalar() ? sample.set(row.time, row.values[0]) : sample.set(row.time, channels, row.values));
        }
    }

    static List<String> header(Iterator<CsvRecord> records, String file) {
        if (!records.hasNext()) {
            throw new InputException(file + ": is empty");
        }
        return records.next().getFields().stream().map(String::strip).toList();
    }

    static int column(List<String> names, String name) {
        return names.indexOf(Names.choose("column", name, names, Function.identity()));
    }

    static long time(String cell, Settings settings) {
        String text = cell.strip();
        ZoneId zone = settings.get(Shared.ZONE, ZoneOffset.UTC);
        if (text.contains("/")) {
            return Micros.of(LocalDateTime.parse(text, DAY_FIRST).atZone(zone).toInstant());
        }
        String iso = text.replace(' ', 'T');
        return Micros.of(
                iso.endsWith("Z") || iso.contains("+")
                        ? OffsetDateTime.parse(iso).toInstant()
                        : LocalDateTime.parse(iso).atZone(zone).toInstant());
    }
}
