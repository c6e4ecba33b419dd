package dev.tocsin.cli.report;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tocsin.detectors.Calibration;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.TradeOff;
import java.io.IOException;
import java.io.Writer;
import java.util.List;

/** The page of a calibration: its answer, and the curves of what a stricter or looser budget would cost. */
public final class TradeOffPage {
    private TradeOffPage() {}

    public static void write(Writer out, Calibration calibration, TradeOff tradeOff) throws IOException {
        ObjectNode data = Page.data(tradeOff.title(), calibration.sentences())
                .put("xLabel", tradeOff.xLabel())
                .put("yLabel", tradeOff.yLabel())
                .put("threshold", calibration.figure("threshold"));
        put(data, calibration.figures());
        ArrayNode tables = data.putArray("tables");
        for (Calibration.Table table : calibration.tables()) {
            ArrayNode rows = tables.addObject()
                    .put("title", Text.printable(table.title()))
                    .putArray("rows");
            table.rows().forEach(row -> put(rows.addObject().put("name", Text.printable(row.name())), row.figures()));
        }
        ArrayNode curves = data.putArray("curves");
        for (TradeOff.Curve curve : tradeOff.curves()) {
            ArrayNode points = curves.addObject().put("name", curve.name()).putArray("points");
            for (TradeOff.Point point : curve.points()) {
                if (point.x() > 0 && Double.isFinite(point.x()) && Double.isFinite(point.y())) {
                    points.addObject().put("x", point.x()).put("y", point.y()).put("threshold", point.threshold());
                }
            }
        }
        Page.write(out, "Tocsin calibration", data, "table.js", "trade-off.js");
    }

    private static void put(ObjectNode object, List<Calibration.Figure> figures) {
        ArrayNode array = object.putArray("figures");
        figures.stream()
                .filter(figure -> !Double.isNaN(figure.value()))
                .forEach(figure -> array.addObject()
                        .put("label", Text.printable(figure.label()))
                        .put("value", Text.number(figure.value())));
    }
}
