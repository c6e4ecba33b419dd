package dev.tocsin.traces.table.format;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParseException;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Text;
import dev.tocsin.traces.table.number.Numeral;
import dev.tocsin.traces.table.row.Row;
import dev.tocsin.traces.table.row.RowReader;
import java.io.IOException;
import java.io.Reader;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * JSON objects as rows: one a line, or the items of one array. A nested field is the column {@code outer.inner}, except
 * that the fields of {@code channels}, {@code values}, {@code fields} and {@code tags} keep their own names.
 */
final class JsonRows implements RowReader {
    private static final Set<String> CONTAINERS = Set.of("channels", "values", "fields", "tags");
    private static final JsonFactory JSON = JsonFactory.builder()
            .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS, JsonReadFeature.ALLOW_TRAILING_COMMA)
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxNestingDepth(32)
                    .maxStringLength(LineReader.LONGEST)
                    .build())
            .build();

    private final String name;
    private final LineReader lines;
    private final @Nullable JsonParser document;
    private final Map<String, Integer> columns;
    private final List<@Nullable String> cells = new ArrayList<>();

    /**
     * @param perLine whether each line stands alone, so that a broken one costs only itself
     * @param columns the position of each name, to which new names are added
     */
    JsonRows(Reader in, String name, boolean perLine, Map<String, Integer> columns) throws IOException {
        this.name = name;
        this.lines = new LineReader(in, name);
        this.document = perLine ? null : JSON.createParser(in);
        this.columns = columns;
    }

    @Override
    public boolean next(Row row) throws IOException {
        cells.clear();
        if (!(document == null ? nextLine(row) : nextItem(document, row))) {
            return false;
        }
        cells.forEach(cell -> row.add(cell == null ? "" : cell));
        return true;
    }

    @Override
    public void close() throws IOException {
        lines.close();
    }

    private boolean nextLine(Row row) throws IOException {
        if (!lines.next()) {
            return false;
        }
        row.clear(lines.number);
        int from = lines.from;
        while (from < lines.to && Row.isBlank(lines.buffer[from])) {
            from++;
        }
        if (from == lines.to) {
            return true;
        }
        try (JsonParser parser = JSON.createParser(lines.buffer, from, lines.to - from)) {
            if (parser.nextToken() != JsonToken.START_OBJECT) {
                throw new JsonParseException(parser, "expected an object");
            }
            readObject(parser, "");
            if (parser.nextToken() != null) {
                throw new JsonParseException(parser, "more follows the object");
            }
        } catch (JsonProcessingException e) {
            cells.clear();
            cells.add(new String(lines.buffer, from, lines.to - from));
            row.problem = problem(e);
        }
        return true;
    }

    private boolean nextItem(JsonParser parser, Row row) throws IOException {
        try {
            JsonToken token = parser.nextToken();
            while (token == JsonToken.START_ARRAY || token == JsonToken.END_ARRAY) {
                token = parser.nextToken();
            }
            row.clear(parser.currentTokenLocation().getLineNr());
            if (token == JsonToken.START_OBJECT) {
                readObject(parser, "");
            } else if (token != null) {
                throw new JsonParseException(parser, "expected an object");
            }
            return token != null;
        } catch (JsonProcessingException e) {
            throw new InputException(name + ", line " + parser.currentLocation().getLineNr() + ": " + problem(e), e);
        }
    }

    private void readObject(JsonParser parser, String prefix) throws IOException {
        while (parser.nextToken() == JsonToken.FIELD_NAME) {
            String field = prefix.isEmpty() ? parser.currentName() : prefix + parser.currentName();
            JsonToken token = parser.nextToken();
            if (token == JsonToken.START_OBJECT) {
                readObject(parser, CONTAINERS.contains(field) ? "" : field + ".");
                continue;
            }
            int column = columns.computeIfAbsent(field, added -> columns.size());
            if (column >= Row.MOST_COLUMNS) {
                throw Row.tooWide(name);
            }
            while (cells.size() <= column) {
                cells.add(null);
            }
            if (cells.set(column, cell(parser, token)) != null) {
                throw new JsonParseException(parser, "the field " + Text.quote(field) + " appears twice");
            }
        }
    }

    private static String cell(JsonParser parser, JsonToken token) throws IOException {
        if (token == JsonToken.START_ARRAY) {
            parser.skipChildren();
            return "[...]";
        }
        return token == JsonToken.VALUE_NULL
                ? ""
                : token.isNumeric() ? Numeral.certain(parser.getText()) : parser.getText();
    }

    private static String problem(JsonProcessingException e) {
        return "not valid JSON: " + Text.printable(e.getOriginalMessage().replaceFirst("(?s)(?: \\(|: ).*", ""));
    }
}
