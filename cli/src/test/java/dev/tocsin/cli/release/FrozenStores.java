package dev.tocsin.cli.release;

import dev.tocsin.detectors.series.Series;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.SortedMap;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;

/**
 * All that a release's pipeline had stored when it was stopped.
 *
 * @param stores every key and value in hexadecimal, by changelog topic
 * @param series how far each series had come, by its key
 */
record FrozenStores(SortedMap<String, SortedMap<String, String>> stores, SortedMap<String, Position> series) {
    /** So many steps of each repartitioned series still wait in the sorting store. */
    static final int UNSORTED_STEPS = 2;

    private static final String FILE = "stores.json.gz";

    record Position(long samples, long newestMicros, List<String> openIncidents) {
        static Position of(Series series) {
            return new Position(series.samples(), series.newestMicros(), series.openIncidents());
        }
    }

    static FrozenStores read(Release release) throws IOException {
        try (InputStream in = new GZIPInputStream(Files.newInputStream(release.file(FILE)))) {
            return LiveInstance.JSON.readValue(in, FrozenStores.class);
        }
    }

    void write(Release release) throws IOException {
        try (OutputStream out =
                new GZIPOutputStream(Files.newOutputStream(release.file(FILE), StandardOpenOption.CREATE_NEW))) {
            LiveInstance.JSON.writerWithDefaultPrettyPrinter().writeValue(out, this);
        }
    }
}
