package dev.tocsin.topology.format;

import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.series.Alert;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import java.util.regex.Pattern;

/** An alert for a terminal: time, state, severity, monitor, key and message, two spaces apart. */
final class TextLine {
    private static final Pattern PLAIN = Pattern.compile("[\\p{L}\\p{N}_.:/@+,=>#()\\[\\]-]+");

    private TextLine() {}

    static String format(Alert alert) {
        return String.format(
                Locale.ROOT,
                "%s  %-7s  %-8s  %s  %s  %s",
                Micros.toInstant(alert.timeMicros()).truncatedTo(ChronoUnit.SECONDS),
                alert.state(),
                alert.severity(),
                word(alert.monitor()),
                word(alert.key()),
                Text.printable(alert.message()));
    }

    /** Quotes a name that could otherwise pass for more than one column. */
    private static String word(String name) {
        return PLAIN.matcher(name).matches()
                ? name
                : '"' + Text.printable(name.replace("\\", "\\\\").replace("\"", "\\\"")) + '"';
    }
}
