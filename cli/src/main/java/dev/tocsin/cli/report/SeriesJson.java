package dev.tocsin.cli.report;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.series.Alert;
import dev.tocsin.traces.scoring.Incident;
import dev.tocsin.traces.scoring.Watch;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/** One series' incidents and points, as the page's script reads them. Times are in seconds since 1970. */
final class SeriesJson {
    private static final int MOST_CHANNELS_NAMED = 10;

    private SeriesJson() {}

    static ObjectNode of(SeriesRecorder recorder, int mostIncidents) {
        Watch watch = recorder.watch();
        ObjectNode json = HtmlPage.object()
                .put("key", Text.printable(watch.key()))
                .put("samples", watch.samples())
                .put("incidentCount", watch.incidents().size())
                .put("first", Micros.toSeconds(watch.firstMicros()))
                .put("last", Micros.toSeconds(watch.lastMicros()))
                .put("watchedFrom", Micros.toSeconds(Math.min(watch.watchedFromMicros(), watch.lastMicros())));
        ArrayNode incidents = json.putArray("incidents");
        watch.incidents().stream()
                .sorted(Comparator.comparing(Incident::duringAttack)
                        .thenComparing(incident -> incident.worst().severity())
                        .reversed())
                .limit(mostIncidents)
                .sorted(Comparator.comparingLong(Incident::openedMicros))
                .forEach(incident -> incidents.add(incident(incident)));

        List<ChartPoint> points = recorder.timeline().points();
        ObjectNode columns = places(points);
        column(columns, "statistic", points, ChartPoint::statistic, 4);
        column(columns, "threshold", points, ChartPoint::threshold, 4);
        json.set("points", recorder.channels().isEmpty() ? measurements(columns, points) : columns);
        ArrayNode channels = json.putArray("channels");
        recorder.channels().forEach((name, timeline) -> {
            if (!timeline.points().isEmpty()) {
                channels.add(measurements(places(timeline.points()), timeline.points())
                        .put("name", Text.printable(name)));
            }
        });
        return json;
    }

    private static ObjectNode incident(Incident incident) {
        Alert opening = incident.opening();
        Alert closing = incident.closing();
        ObjectNode json = HtmlPage.object()
                .put("id", opening.incident())
                .put("opened", Micros.toSeconds(opening.timeMicros()))
                .put("onset", Micros.toSeconds(opening.onsetMicros()))
                .put("severity", incident.worst().severity().name())
                .put("message", Text.printable(opening.message()))
                .put("duringAttack", incident.duringAttack());
        if (!incident.worst().equals(opening)) {
            json.put("worstMessage", Text.printable(incident.worst().message()));
        }
        if (closing != null) {
            json.put("closed", Micros.toSeconds(closing.timeMicros()))
                    .put("lasted", Text.seconds(Micros.toSeconds(closing.timeMicros() - opening.timeMicros())))
                    .put("closingMessage", Text.printable(closing.message()));
        }
        Stream.concat(opening.channels().stream(), incident.worst().channels().stream())
                .distinct()
                .limit(MOST_CHANNELS_NAMED)
                .map(Text::printable)
                .forEach(json.putArray("channels")::add);
        return json;
    }

    /** Each point's index and time in microseconds, as steps from the point before, which compress far better. */
    private static ObjectNode places(List<ChartPoint> points) {
        ObjectNode json = HtmlPage.object();
        ArrayNode indexSteps = json.putArray("indexSteps");
        ArrayNode timeSteps = json.putArray("timeSteps");
        ChartPoint before = ChartPoint.bare(0, 0, 0);
        for (ChartPoint point : points) {
            indexSteps.add(point.index() - before.index());
            timeSteps.add(point.timeMicros() - before.timeMicros());
            before = point;
        }
        return json;
    }

    private static ObjectNode measurements(ObjectNode json, List<ChartPoint> points) {
        int digits = digits(points);
        column(json, "observed", points, ChartPoint::observed, digits);
        column(json, "expected", points, ChartPoint::expected, digits);
        column(json, "low", points, ChartPoint::low, digits);
        column(json, "high", points, ChartPoint::high, digits);
        return json;
    }

    /** Enough significant digits for the usual variation, even where that is tiny beside the level. */
    private static int digits(List<ChartPoint> points) {
        double[] values =
                points.stream().mapToDouble(ChartPoint::observed).sorted().toArray();
        double spread = values[values.length * 3 / 4] - values[values.length / 4];
        spread = spread > 0 ? spread : values[values.length - 1] - values[0];
        double level = Math.abs(values[values.length / 2]);
        return spread > 0 ? (int) Math.max(5, Math.min(15, 4 + Math.log10(level / spread))) : 7;
    }

    private static void column(
            ObjectNode json, String name, List<ChartPoint> points, ToDoubleFunction<ChartPoint> part, int digits) {
        MathContext precision = new MathContext(digits);
        ArrayNode column = json.putArray(name);
        for (ChartPoint point : points) {
            double value = part.applyAsDouble(point);
            column.add(Double.isFinite(value) ? new BigDecimal(value, precision).stripTrailingZeros() : null);
        }
    }
}
