package dev.tocsin.cli.forward;

import dev.tocsin.detectors.series.Alert;
import dev.tocsin.topology.format.AlertFormat;
import java.util.ArrayList;
import java.util.List;

/** An alert as read from the topic, with its monitor's ATT&amp;CK techniques. */
record TopicAlert(Alert alert, List<String> techniques) {
    String as(AlertFormat format) {
        return format.format(alert, techniques);
    }

    /** With its free texts cut to this many characters, and as many of the strongest channels as fit in as many. */
    TopicAlert shortened(int limit) {
        List<String> channels = new ArrayList<>();
        int length = 0;
        for (String channel : alert.channels()) {
            length += channel.length() + 1;
            if (length <= limit) {
                channels.add(channel);
            }
        }
        return new TopicAlert(
                new Alert(
                        alert.id(),
                        alert.incident(),
                        alert.state(),
                        cut(alert.monitor(), limit),
                        alert.kind(),
                        cut(alert.key(), limit),
                        alert.detector(),
                        alert.timeMicros(),
                        alert.onsetMicros(),
                        alert.statistic(),
                        alert.threshold(),
                        alert.observed(),
                        alert.expected(),
                        channels,
                        alert.severity(),
                        alert.cause(),
                        cut(alert.message(), limit)),
                techniques);
    }

    private static String cut(String text, int limit) {
        return text.codePointCount(0, text.length()) <= limit
                ? text
                : text.substring(0, text.offsetByCodePoints(0, limit)) + "...";
    }
}
