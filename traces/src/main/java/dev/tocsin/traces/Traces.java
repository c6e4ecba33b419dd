package dev.tocsin.traces;

import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Kind;
import dev.tocsin.detectors.settings.Setting;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.traces.table.TableReader;
import dev.tocsin.traces.table.TableSettings;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.zip.GZIPInputStream;

/** Reads a trace file of any supported format, recognised by its content. */
public final class Traces {
    private Traces() {}

    /** Every setting that says how to read a trace. */
    public static List<Setting<?>> settings() {
        return TableSettings.all();
    }

    /**
     * Gives the sink every measurement of a file, in time order within each key. {@code -} is standard input.
     *
     * @param keepIncompleteInterval whether a capture's last, partial interval is given too
     */
    public static void read(
            String file,
            Kind kind,
            Settings settings,
            boolean keepIncompleteInterval,
            MeasurementSink sink,
            ReadLog log) {
        try (InputStream in = open(file, log)) {
            TableReader.read(in, file, kind, settings, sink, log);
        } catch (IOException e) {
            throw new InputException(file + ": cannot be read: " + e.getMessage(), e);
        }
    }

    /** The file's content, with gzip undone. */
    public static InputStream open(String file, ReadLog log) {
        try {
            InputStream in = new BufferedInputStream(file.equals("-") ? System.in : new java.io.FileInputStream(file));
            in.mark(2);
            boolean gzip = in.read() == 0x1f && in.read() == 0x8b;
            in.reset();
            return gzip ? new GZIPInputStream(in) : in;
        } catch (IOException e) {
            throw new InputException(file + ": cannot be read: " + e.getMessage(), e);
        }
    }
}
