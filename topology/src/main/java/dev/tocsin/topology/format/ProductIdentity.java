package dev.tocsin.topology.format;

import dev.tocsin.detectors.series.Alert;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Properties;

/** How Tocsin names itself and its alerts to a SIEM. */
final class ProductIdentity {
    static final String NAME = "Tocsin";
    static final String VERSION = version();

    private ProductIdentity() {}

    /** A short title that is the same for all series, so that a SIEM can group by it: "Packet rate: rise". */
    static String title(Alert alert) {
        String subject = switch (alert.kind()) {
            case PACKET_RATE -> "Packet rate";
            case SNR -> "Signal-to-noise ratio";
            case GRID -> "Power grid";
            case WATER -> "Water network";
        };
        return subject + ": " + alert.cause();
    }

    private static String version() {
        Properties properties = new Properties();
        try (InputStream in = ProductIdentity.class.getResourceAsStream(
                "/META-INF/maven/dev.tocsin/tocsin-topology/pom.properties")) {
            if (in != null) {
                properties.load(in);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return properties.getProperty("version", "unpackaged");
    }
}
