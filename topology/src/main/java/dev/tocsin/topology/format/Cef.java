package dev.tocsin.topology.format;

import com.fasterxml.jackson.databind.node.ArrayNode;
import dev.tocsin.detectors.Severity;
import dev.tocsin.detectors.series.Alert;
import java.util.HexFormat;
import java.util.List;
import java.util.StringJoiner;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * An alert in ArcSight's Common Event Format, with keys of its standard dictionary only and within their lengths.
 *
 * <p>CEF escapes little, so text passes two steps. First, what CEF cannot carry is spelt as a backslash, a {@code u} and
 * four hex digits. Then CEF's own escapes apply. Both can be undone, so two keys never look alike.
 */
final class Cef {
    private static final int CUSTOM_STRING = 4000;
    private static final int STRING = 1023;
    private static final String ELLIPSIS = "...";

    /**
     * Invisible characters but the two line breaks; white space at either end, which parsers trim; a backslash that would
     * read as this very spelling; and the colon of a second "CEF:", where a greedy parser would start a new event.
     */
    private static final Pattern UNSAFE = Pattern.compile(
            "[\\p{Cc}\\p{Cf}\\p{Cs}\\p{Zl}\\p{Zp}&&[^\\n\\r]]|\\A\\p{Zs}|\\p{Zs}\\z|\\\\(?=u\\p{XDigit}{4})|(?<=CEF):");

    private final StringJoiner extension = new StringJoiner(" ");

    private Cef() {}

    static String format(Alert alert, List<String> techniques) {
        return String.join(
                "|",
                "CEF:0",
                ProductIdentity.NAME,
                ProductIdentity.NAME,
                header(ProductIdentity.VERSION, 31),
                header(alert.kind().id() + ":" + alert.cause(), STRING),
                header(ProductIdentity.title(alert), 512),
                Integer.toString(severity(alert.severity())),
                new Cef().extension(alert, techniques));
    }

    private String extension(Alert alert, List<String> techniques) {
        time("rt", alert.timeMicros());
        time("start", alert.onsetMicros());
        if (alert.state() == Alert.State.CLOSED) {
            time("end", alert.timeMicros());
        }
        text("externalId", alert.incident(), 40);
        text("act", alert.state().name(), 63);
        text("cat", alert.kind().id(), STRING);
        text("reason", alert.cause(), STRING);
        labelled("cs1", "id", alert.id(), CUSTOM_STRING);
        labelled("cs2", "monitor", alert.monitor(), CUSTOM_STRING);
        labelled("cs3", "key", alert.key(), CUSTOM_STRING);
        labelled("cs4", "detector", alert.detector(), CUSTOM_STRING);
        labelled("cs5", "channels", channels(alert.channels()), CUSTOM_STRING);
        labelled("cs6", "techniques", String.join(",", techniques), CUSTOM_STRING);
        number("cfp1", "statistic", alert.statistic());
        number("cfp2", "threshold", alert.threshold());
        number("cfp3", "observed", alert.observed());
        number("cfp4", "expected", alert.expected());
        labelled("flexString1", "unit", alert.kind().unit(), STRING);
        text("msg", alert.message(), STRING);
        return extension.toString();
    }

    /** A JSON array, since a name may hold a comma, of as many of the strongest channels as fit. */
    private static String channels(List<String> names) {
        ArrayNode array = AlertJson.object().arrayNode();
        for (String name : names) {
            if (spell(array.add(name).toString()).length() > CUSTOM_STRING) {
                array.remove(array.size() - 1);
                break;
            }
        }
        return array.isEmpty() ? "" : array.toString();
    }

    private void time(String key, long micros) {
        extension.add(key + "=" + Math.floorDiv(micros, 1000));
    }

    private void number(String key, String label, double value) {
        if (Double.isFinite(value)) {
            labelled(key, label, Double.toString(value), STRING);
        }
    }

    private void labelled(String key, String label, String value, int limit) {
        if (!value.isEmpty()) {
            text(key + "Label", label, STRING);
            text(key, value, limit);
        }
    }

    private void text(String key, String value, int limit) {
        if (!value.isEmpty()) {
            String escaped = cut(spell(value), limit).replace("\\", "\\\\").replace("=", "\\=");
            extension.add(key + "=" + escaped.replace("\n", "\\n").replace("\r", "\\r"));
        }
    }

    /** The header cannot hold a line break. Its equals signs go too, for parsers that look for keys in the whole line. */
    private static String header(String value, int limit) {
        return cut(spell(value.replaceAll("[\\n\\r=]", " ")), limit)
                .replace("\\", "\\\\")
                .replace("|", "\\|");
    }

    private static String spell(String text) {
        return UNSAFE.matcher(text)
                .replaceAll(match -> match.group()
                        .chars()
                        .mapToObj(unit -> "\\\\u" + HexFormat.of().toHexDigits((char) unit))
                        .collect(Collectors.joining()));
    }

    private static String cut(String text, int limit) {
        if (text.length() <= limit) {
            return text;
        }
        int end = limit - ELLIPSIS.length();
        return text.substring(0, Character.isHighSurrogate(text.charAt(end - 1)) ? end - 1 : end) + ELLIPSIS;
    }

    /** One number from each of CEF's four bands. */
    private static int severity(Severity severity) {
        return switch (severity) {
            case LOW -> 3;
            case MEDIUM -> 5;
            case HIGH -> 8;
            case CRITICAL -> 10;
        };
    }
}
