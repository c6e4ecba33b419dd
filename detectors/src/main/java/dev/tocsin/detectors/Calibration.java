package dev.tocsin.detectors;

import java.util.List;

/**
 * A calibrator's answer, in a form that prints as text or as JSON.
 *
 * @param sentences the answer in the user's units, most important first
 * @param figures the numbers; {@code threshold} is always among them
 */
public record Calibration(List<String> sentences, List<Figure> figures, List<Table> tables) {
    public Calibration {
        sentences = List.copyOf(sentences);
        figures = List.copyOf(figures);
        tables = List.copyOf(tables);
    }

    /** The figure with this JSON field name. */
    public double figure(String field) {
        return Names.choose("figure", field, figures, Figure::field).value();
    }

    /** One number, with its JSON field name and its label for people, unit included. */
    public record Figure(String field, String label, double value) {}

    /** Rows that share their figures' names; in JSON, an array under {@code field}. */
    public record Table(String field, String title, List<Row> rows) {}

    /** A named row of a table. */
    public record Row(String name, List<Figure> figures) {}
}
