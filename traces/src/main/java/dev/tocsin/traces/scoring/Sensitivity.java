package dev.tocsin.traces.scoring;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tocsin.detectors.DetectionLimits;
import dev.tocsin.detectors.Detector;
import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.Verdict;
import dev.tocsin.detectors.series.Alert;
import dev.tocsin.detectors.series.Monitor;
import dev.tocsin.detectors.series.SeriesListener;
import dev.tocsin.detectors.settings.SettingException;
import dev.tocsin.detectors.state.Pages;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Says how large a flood or drop each series would notice at the end of a trace. It needs no labels. */
@Internal
public final class Sensitivity {
    private final Map<String, DetectionLimits.Source> detectors = new LinkedHashMap<>();

    /** Throws {@link InputException} unless this monitor's detector can say. */
    public static Sensitivity of(Monitor monitor) {
        if (!(monitor.model().newDetector(new Pages(), 0) instanceof DetectionLimits.Source)) {
            throw new SettingException(
                    "sensitivity",
                    "is for the packet-rate detector 'auto'; for the "
                            + monitor.kind().id() + " detector '"
                            + monitor.type().name() + "' see what calibrate or fit prints");
        }
        return new Sensitivity();
    }

    private Sensitivity() {}

    /** The listener of the series with this key. */
    public SeriesListener listener(String key) {
        return new SeriesListener() {
            private boolean known;

            @Override
            public void judged(Sample sample, Verdict verdict, Detector detector) {
                if (!known) {
                    known = true;
                    detectors.put(key, (DetectionLimits.Source) detector);
                }
            }

            @Override
            public void alert(Alert alert) {}
        };
    }

    /** For people: a row for each series. */
    public List<String> lines() {
        TextTable table = new TextTable(
                "<Series",
                ">Usual",
                ">Flood, at once",
                ">Flood, lasting",
                ">Drop, at once",
                ">Drop, lasting",
                ">Lasting is",
                ">Outage");
        detectors.forEach((key, detector) -> {
            DetectionLimits limits = detector.limits();
            if (limits == null) {
                table.row(Text.printable(key), "learning", "", "", "", "", "", "");
                return;
            }
            table.row(
                    Text.printable(key),
                    Text.number(limits.usual()),
                    rate(limits.sudden().above(), limits.usual()),
                    rate(limits.lasting().above(), limits.usual()),
                    rate(limits.sudden().below(), limits.usual()),
                    rate(limits.lasting().below(), limits.usual()),
                    Text.seconds(limits.lastingSeconds()),
                    Double.isNaN(limits.outageSeconds()) ? "not seen" : Text.seconds(limits.outageSeconds()));
        });
        List<String> lines =
                new ArrayList<>(List.of("The smallest change that each series would now notice, in packets/s:"));
        lines.addAll(table.lines());
        return lines;
    }

    private static String rate(double limit, double usual) {
        if (Double.isNaN(limit)) {
            return "not seen";
        }
        double ratio = limit / usual;
        if (!(ratio < 1e6)) {
            return Text.number(limit);
        }
        String change = ratio >= 2
                ? "x" + Text.number(Math.rint(10 * ratio) / 10)
                : (ratio > 1 ? "+" : "-") + Text.number(Math.rint(100 * Math.abs(ratio - 1))) + "%";
        return Text.number(limit) + " (" + change + ")";
    }

    /** For scripts: an object on a line for each series. A figure that does not exist is null. */
    public List<String> jsonLines() {
        List<String> lines = new ArrayList<>();
        detectors.forEach((key, detector) -> {
            DetectionLimits limits = detector.limits();
            ObjectNode json = ScoreJson.object().put("key", key).put("learning", limits == null);
            if (limits != null) {
                json.put("usual", limits.usual())
                        .put("suddenRise", orNull(limits.sudden().above()))
                        .put("lastingRise", orNull(limits.lasting().above()))
                        .put("suddenDrop", orNull(limits.sudden().below()))
                        .put("lastingDrop", orNull(limits.lasting().below()))
                        .put("lastingSeconds", limits.lastingSeconds())
                        .put("outageSeconds", orNull(limits.outageSeconds()));
            }
            lines.add(ScoreJson.line(json));
        });
        return lines;
    }

    private static @Nullable Double orNull(double value) {
        return Double.isNaN(value) ? null : value;
    }
}
