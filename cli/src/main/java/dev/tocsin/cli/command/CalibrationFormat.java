package dev.tocsin.cli.command;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tocsin.detectors.Calibration;
import dev.tocsin.detectors.Calibration.Figure;
import dev.tocsin.detectors.Calibration.Row;
import dev.tocsin.detectors.Calibration.Table;
import dev.tocsin.detectors.DetectorType;
import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** How a calibration is printed. */
@Internal
public enum CalibrationFormat {
    TEXT,
    JSON;

    public String format(DetectorType type, Calibration calibration) {
        return this == TEXT ? text(calibration) : json(type, calibration);
    }

    private static String text(Calibration calibration) {
        List<String> lines = new ArrayList<>(calibration.sentences());
        lines.add("");
        lines.addAll(columns(calibration.figures().stream()
                .map(figure -> List.of(figure.label(), number(figure)))
                .toList()));
        for (Table table : calibration.tables()) {
            List<String> labels = table.rows().stream()
                    .flatMap(row -> row.figures().stream())
                    .map(Figure::label)
                    .distinct()
                    .toList();
            List<List<String>> cells = new ArrayList<>();
            cells.add(Stream.concat(Stream.of(""), labels.stream()).toList());
            table.rows()
                    .forEach(row -> cells.add(Stream.concat(
                                    Stream.of(row.name()), labels.stream().map(label -> cell(row, label)))
                            .toList()));
            lines.add("");
            lines.add(table.title());
            lines.addAll(columns(cells));
        }
        return lines.stream().map(Text::printable).collect(Collectors.joining("\n"));
    }

    private static String cell(Row row, String label) {
        return row.figures().stream()
                .filter(figure -> figure.label().equals(label))
                .findFirst()
                .map(CalibrationFormat::number)
                .orElse("-");
    }

    private static String number(Figure figure) {
        return Double.isNaN(figure.value()) ? "-" : Text.number(figure.value());
    }

    /** Names to the left and numbers to the right. */
    private static List<String> columns(List<List<String>> rows) {
        return rows.stream()
                .map(row -> IntStream.range(0, row.size())
                        .mapToObj(column -> {
                            int width = rows.stream()
                                    .mapToInt(each -> each.get(column).length())
                                    .max()
                                    .orElse(0);
                            String padding = " ".repeat(width - row.get(column).length());
                            return column == 0 ? row.get(column) + padding : padding + row.get(column);
                        })
                        .collect(Collectors.joining("  ", "  ", "")))
                .toList();
    }

    private static String json(DetectorType type, Calibration calibration) {
        ObjectNode object = JsonNodeFactory.instance
                .objectNode()
                .put("detector", type.name())
                .put("kind", type.kind().id());
        put(object, calibration.figures());
        object.put("message", String.join(" ", calibration.sentences()));
        for (Table table : calibration.tables()) {
            ArrayNode rows = object.putArray(table.field());
            table.rows().forEach(row -> put(rows.addObject().put("name", row.name()), row.figures()));
        }
        return object.toString();
    }

    /** JSON has no infinity, so a figure that is not finite is null. */
    private static void put(ObjectNode object, List<Figure> figures) {
        figures.forEach(figure ->
                object.put(figure.field(), Double.isFinite(figure.value()) ? Double.valueOf(figure.value()) : null));
    }
}
