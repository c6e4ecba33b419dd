package dev.tocsin.cli.forward;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.series.Alert;
import dev.tocsin.topology.format.AlertFormat;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;

/** Writes alerts as RFC 5424 messages. Nothing untrusted goes into the header. */
final class SyslogMessages {
    /** Under rsyslog's default limit. Some receivers take the rest of a longer message for a new one. */
    static final int LONGEST_BYTES = 8000;

    private static final int LOCAL4 = 20;
    private static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern(
                    "uuuu-MM-dd'T'HH:mm:ss.SSSSSS'Z'", Locale.ROOT)
            .withZone(ZoneOffset.UTC);

    private final AlertFormat format;
    private final String hostname;

    SyslogMessages(AlertFormat format, String hostname) {
        this.format = format;
        this.hostname = hostname.matches("[!-~]{1,255}") ? hostname : "-";
    }

    static String localHostname() {
        try {
            return InetAddress.getLocalHost().getHostName();
        } catch (UnknownHostException e) {
            return "-";
        }
    }

    /** An alert that is too long has its texts shortened, not its end cut off, so that it still parses. */
    byte[] encode(TopicAlert entry) {
        byte[] message = whole(entry);
        for (int limit = 1024; message.length > LONGEST_BYTES && limit > 0; limit /= 2) {
            message = whole(entry.shortened(limit));
        }
        return message;
    }

    /** It has no byte order mark, which would hide "CEF:" or "{" from many parsers. */
    private byte[] whole(TopicAlert entry) {
        Alert alert = entry.alert();
        int severity = switch (alert.severity()) {
            case LOW -> 5;
            case MEDIUM -> 4;
            case HIGH -> 3;
            case CRITICAL -> 2;
        };
        String id = format == AlertFormat.TEXT ? Text.printable(alert.id()) + "  " : "";
        return String.format(
                        Locale.ROOT,
                        "<%d>1 %s %s tocsin - %s - %s%s",
                        LOCAL4 * 8 + severity,
                        TIME.format(Micros.toInstant(alert.timeMicros())),
                        hostname,
                        alert.state(),
                        id,
                        entry.as(format))
                .getBytes(UTF_8);
    }
}
