package dev.tocsin.traces.table;

import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.traces.Label;
import dev.tocsin.traces.ReadLog;
import dev.tocsin.traces.Traces;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;

/** Reads and writes label files: tables with the columns {@code key}, {@code start} and {@code end}. */
public final class Labels {
    private Labels() {}

    public static List<Label> read(String file, Settings settings, ReadLog log) {
        try (InputStream in = Traces.open(file, log)) {
            Iterator<CsvRecord> records = CsvReader.builder().ofCsvRecord(in).iterator();
            List<String> names = TableReader.header(records, file);
            List<Label> labels = new ArrayList<>();
            records.forEachRemaining(row -> labels.add(new Label(
                    row.getField(TableReader.column(names, "key")),
                    TableReader.time(row.getField(TableReader.column(names, "start")), settings),
                    TableReader.time(row.getField(TableReader.column(names, "end")), settings))));
            return labels;
        } catch (IOException e) {
            throw new InputException(file + ": cannot be read: " + e.getMessage(), e);
        }
    }

    /** Writes the labels and flushes the writer, which stays open. */
    public static void write(Writer out, List<Label> labels) {
        try {
            out.write("key,start,end\n");
            for (Label label : labels) {
                out.write(SafeText.cell(label.key()) + "," + Text.time(label.startMicros()) + ","
                        + Text.time(label.endMicros()) + "\n");
            }
            out.flush();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
