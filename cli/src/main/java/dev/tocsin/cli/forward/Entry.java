package dev.tocsin.cli.forward;

import dev.tocsin.detectors.series.Alert;
import dev.tocsin.topology.format.AlertFormat;
import java.util.List;

/** An alert as read from the topic, with its monitor's ATT&amp;CK techniques. */
record Entry(Alert alert, List<String> techniques) {
    String as(AlertFormat format) {
        return format.format(alert, techniques);
    }
}
