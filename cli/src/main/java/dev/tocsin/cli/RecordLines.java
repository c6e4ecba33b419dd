package dev.tocsin.cli;

import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.series.Refusal;
import dev.tocsin.topology.source.Mapping;
import dev.tocsin.topology.source.Target;
import dev.tocsin.traces.MeasurementSink;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads a file of JSON Lines as the pipeline reads a topic of the same records: in the file's order, through one mapping. */
final class RecordLines implements Target {
    private static final int LONGEST_LINE_BYTES = 16 << 20;

    private final Mapping mapping;
    private final MeasurementSink sink;
    private final Reading reading;
    private final String defaultKey;
    private long line;

    RecordLines(Mapping mapping, MeasurementSink sink, Reading reading, String file) {
        this.mapping = mapping;
        this.sink = sink;
        this.reading = reading;
        this.defaultKey =
                file.equals("-") ? "stdin" : new File(file).getName().replaceFirst("(?<=.)(\\.[A-Za-z]\\w*)+$", "");
    }

    void read(InputStream in) throws IOException {
        ByteArrayOutputStream pending = new ByteArrayOutputStream();
        byte[] block = new byte[1 << 16];
        for (int length; (length = in.read(block)) >= 0; ) {
            int start = 0;
            for (int at = 0; at < length; at++) {
                if (block[at] == '\n') {
                    pending.write(block, start, at - start);
                    take(pending);
                    start = at + 1;
                }
            }
            pending.write(block, start, length - start);
            if (pending.size() > LONGEST_LINE_BYTES) {
                throw new InputException(reading.file() + ", line " + (line + 1)
                        + ": longer than the limit of 16 MB; is this JSON Lines?");
            }
        }
        take(pending);
    }

    private void take(ByteArrayOutputStream pending) {
        byte[] json = pending.toByteArray();
        pending.reset();
        reading.atLine(++line);
        if (IntStream.range(0, json.length).anyMatch(at -> !Character.isWhitespace(json[at]))) {
            mapping.readJson(json, Mapping.NO_TIMESTAMP, this);
        }
    }

    @Override
    public void measurement(@Nullable String key, Sample sample) {
        sink.accept(key == null ? defaultKey : key, sample);
    }

    @Override
    public void refuse(Refusal refusal) {
        reading.skipped(reading.file() + ", line " + line, refusal.detail());
    }

    @Override
    public void filtered() {
        reading.passedOver("records that the filter leaves out", 1);
    }
}
