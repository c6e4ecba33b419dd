package dev.tocsin.traces.table.format;

import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Names;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.traces.ReadLog;
import dev.tocsin.traces.table.Source;
import dev.tocsin.traces.table.TableSettings;
import dev.tocsin.traces.table.row.Row;
import dev.tocsin.traces.table.row.RowReader;
import dev.tocsin.traces.table.row.Table;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.LongConsumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Recognises a table's format from its content, and opens it. */
@Internal
public final class FormatSniffer {
    private static final int FIRST_BYTES = 8192;
    private static final String ZIP = "504b0304";
    private static final Pattern JSON_LINES = Pattern.compile("(?:\\s|(?://|#|```).*+)*+\\{[ \\t]*\"");
    private static final Pattern JSON_DOCUMENT = Pattern.compile("\\s*+(?:\\[\\s*+)?\\{\\s*+\"");
    private static final Pattern MARKUP = Pattern.compile("(?i)\\s*<(?:\\?xml|!doctype|html|table)");
    private static final Map<String, String> OTHERS = Map.of(
            "d0cf11e0", "an old .xls or a password-protected workbook; save it as plain .xlsx or CSV",
            "425a68", "compressed with bzip2; pipe it through bzcat and name - as the file",
            "fd377a58", "compressed with xz; pipe it through xzcat and name - as the file",
            "28b52ffd", "compressed with zstd; pipe it through zstdcat and name - as the file",
            "50415231", "a Parquet file; export it as CSV",
            "4f626a01", "an Avro file; export it as CSV or JSON Lines",
            "255044462d", "a PDF; export the data as CSV");

    private final Source source;
    private final String name;
    private final Settings settings;
    private final ReadLog log;
    private Charset charset = StandardCharsets.UTF_8;
    private boolean warnedOfEncoding;

    private FormatSniffer(Source source, Settings settings, ReadLog log) {
        this.source = source;
        this.name = source.name();
        this.settings = settings;
        this.log = log;
    }

    public static Table open(Source source, Settings settings, ReadLog log) throws IOException {
        return new FormatSniffer(source, settings, log).open();
    }

    /** The part of a pipe that has arrived; null if there is none yet, or if it cannot be cut at a byte that ends a line. */
    static @Nullable Table openIfLines(Source source, Settings settings, ReadLog log) throws IOException {
        FormatSniffer formats = new FormatSniffer(source, settings, log);
        byte[] first = formats.firstBytes();
        boolean lines = !new String(first, StandardCharsets.UTF_8).isBlank()
                && !HexFormat.of().formatHex(first).startsWith(ZIP)
                && TextDecoder.evident(first).orElse(StandardCharsets.UTF_8).equals(StandardCharsets.UTF_8);
        return lines ? formats.open() : null;
    }

    private byte[] firstBytes() throws IOException {
        try (InputStream in = source.reopen(bytes -> {})) {
            return in.readNBytes(FIRST_BYTES);
        }
    }

    private Table open() throws IOException {
        Table table = recognise();
        table.openEnded = source.isOpenEnded();
        return table;
    }

    private Table recognise() throws IOException {
        byte[] first = firstBytes();
        String magic = HexFormat.of().formatHex(first, 0, Math.min(first.length, 8));
        if (magic.startsWith(ZIP)) {
            return workbook();
        }
        OTHERS.forEach((start, what) -> {
            if (magic.startsWith(start)) {
                throw new InputException(name + ": is " + what);
            }
        });
        if (settings.has(TableSettings.SHEET)) {
            throw TableSettings.SHEET.error("applies to .xlsx workbooks, but " + name + " is not one");
        }
        charset = TextDecoder.evident(first).orElse(settings.get(TableSettings.ENCODING, StandardCharsets.UTF_8));
        String start = new String(first, charset).replace("\uFEFF", "");
        if (start.isBlank() && first.length < FIRST_BYTES) {
            throw new InputException(name + ": is empty");
        } else if (start.chars().filter(c -> c > 0 && c < 8).count() > start.length() / 100 + 1) {
            throw new InputException(name + ": is binary, and neither a table nor a pcap or pcapng capture");
        } else if (MARKUP.matcher(start).lookingAt()) {
            throw new InputException(name + ": is HTML or XML, not a table; export the data as CSV");
        }
        boolean perLine = JSON_LINES.matcher(start).lookingAt();
        if (perLine || JSON_DOCUMENT.matcher(start).lookingAt()) {
            return json(perLine);
        }
        return start.startsWith("#separator \\x09") || start.startsWith("#fields\t") ? zeek() : delimited();
    }

    private Table delimited() throws IOException {
        Table best = null;
        for (Separator separator :
                settings.find(TableSettings.SEPARATOR).map(List::of).orElse(List.of(Separator.values()))) {
            RowReader.Opener opener =
                    progress -> new DelimitedRows(new LineReader(text(progress), name), name, separator, true);
            HeaderSniffer header;
            try {
                header = HeaderSniffer.find(opener, separator);
            } catch (InputException e) {
                // Splitting at spaces may exceed the limit on columns where the true separator does not.
                if (separator != Separator.SPACES || best == null) {
                    throw e;
                }
                continue;
            }
            if (best == null || header.score() > best.header().score()) {
                best = new Table(name, opener, header, separator);
            }
        }
        return Objects.requireNonNull(best);
    }

    private Table zeek() throws IOException {
        RowReader.Opener opener =
                progress -> new DelimitedRows(new LineReader(text(progress), name), name, Separator.TAB, false);
        try (RowReader rows = opener.open(bytes -> {})) {
            Row row = new Row();
            while (rows.next(row) && row.cell(0).startsWith("#")) {
                if (row.cell(0).equals("#fields")) {
                    return new Table(
                            name,
                            opener,
                            HeaderSniffer.of(row.cells().subList(1, row.size()), row.line),
                            Separator.TAB);
                }
            }
        }
        throw new InputException(name + ": starts like a Zeek log, but has no #fields line");
    }

    /** Any object may bring a new field, so the names take a pass of their own. */
    private Table json(boolean perLine) throws IOException {
        Map<String, Integer> columns = new LinkedHashMap<>();
        RowReader.Opener opener = progress -> new JsonRows(text(progress), name, perLine, columns);
        String problem = "no object has a field";
        try (RowReader rows = opener.open(bytes -> {})) {
            Row row = new Row();
            while (rows.next(row)) {
                problem = row.problem == null ? problem : "line " + row.line + " is " + row.problem;
            }
        }
        if (columns.isEmpty()) {
            throw new InputException(name + ": " + problem);
        }
        return new Table(name, opener, HeaderSniffer.of(List.copyOf(columns.keySet()), 0), null);
    }

    private Table workbook() throws IOException {
        File file = source.plainFile();
        Optional<String> asked = settings.find(TableSettings.SHEET);
        List<String> sheets = SheetRows.sheets(file, name, asked.isPresent());
        if (asked.isPresent()) {
            sheets = List.of(Names.choose("sheet", asked.get(), sheets, Function.identity()));
        }
        List<Table> tables = new ArrayList<>();
        for (String sheet : sheets) {
            RowReader.Opener opener = progress -> new SheetRows(file, name, sheet);
            tables.add(
                    new Table(name + ", sheet " + Text.quote(sheet), opener, HeaderSniffer.find(opener, null), null));
        }
        List<Table> full =
                tables.stream().filter(table -> table.header().isAboveData()).toList();
        Table chosen = Stream.of(
                        full.stream().filter(table -> table.header().hasTimeName()), full.stream(), tables.stream())
                .flatMap(Function.identity())
                .findFirst()
                .orElseThrow(() -> new InputException(name + ": has no visible sheet; name one with --sheet"));
        if (full.size() > 1) {
            log.note(chosen.name() + ": is one of " + full.size() + " sheets with a table, and the only one read;"
                    + " --sheet chooses another");
        }
        return chosen;
    }

    private Reader text(LongConsumer progress) throws IOException {
        InputStream in = source.reopen(progress);
        in.mark(3);
        if (!HexFormat.of().formatHex(in.readNBytes(3)).equals("efbbbf")) {
            in.reset();
        }
        return new TextDecoder(in, charset, this::warnOfEncoding);
    }

    private void warnOfEncoding(Charset expected) {
        if (!warnedOfEncoding) {
            warnedOfEncoding = true;
            log.note(name + ": is not all valid " + expected
                    + (expected.equals(StandardCharsets.UTF_8) ? ", so the rest was read as Windows-1252" : "")
                    + "; if names look wrong, give --encoding");
        }
    }
}
