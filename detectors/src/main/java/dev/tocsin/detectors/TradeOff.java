package dev.tocsin.detectors;

import java.util.List;

/** Curves of a cost (y) against how rare or likely false alarms are (x, drawn on a logarithmic axis). */
public record TradeOff(String title, String xLabel, String yLabel, List<Curve> curves) {
    /** One procedure's points, in rising order of x. */
    public record Curve(String name, List<Point> points) {}

    /** One operating point and the threshold that gives it. */
    public record Point(double x, double y, double threshold) {}
}
