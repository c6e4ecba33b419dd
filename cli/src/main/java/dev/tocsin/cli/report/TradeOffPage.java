package dev.tocsin.cli.report;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tocsin.detectors.Calibration;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.TradeOff;
import java.io.IOException;
import java.io.Writer;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** The page of a calibration: its answer, and the curves of what a stricter or looser budget would cost. */
public final class TradeOffPage {
    /** Curves solved for one budget differ in the last digits of x, and should share a place on the axis. */
    private static final MathContext X_DIGITS = new MathContext(5);

    private TradeOffPage() {}

    public static void write(Writer out, Calibration calibration, TradeOff tradeOff) throws IOException {
        double threshold = calibration.figure("threshold");
        ObjectNode data = HtmlPage.data(tradeOff.title(), calibration.sentences())
                .put("xLabel", tradeOff.xLabel())
                .put("yLabel", tradeOff.yLabel())
                .put("threshold", threshold)
                .put("calibratedCurve", curveThrough(threshold, tradeOff.curves()));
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
                    points.addObject()
                            .put("x", new BigDecimal(point.x(), X_DIGITS))
                            .put("y", point.y())
                            .put("threshold", point.threshold());
                }
            }
        }
        HtmlPage.write(out, "Tocsin calibration", data, "table.js", "trade-off.js");
    }

    /** Procedures differ in their thresholds, so the calibrated one is that with a point nearest to this threshold. */
    private static int curveThrough(double threshold, List<TradeOff.Curve> curves) {
        return IntStream.range(0, curves.size())
                .boxed()
                .min(Comparator.comparingDouble(i -> curves.get(i).points().stream()
                        .mapToDouble(point -> Math.abs(point.threshold() - threshold))
                        .min()
                        .orElse(Double.POSITIVE_INFINITY)))
                .orElse(0);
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
