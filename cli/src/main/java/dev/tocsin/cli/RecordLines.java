package dev.tocsin.cli;

import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.series.Refusal;
import dev.tocsin.topology.source.Mapping;
import dev.tocsin.topology.source.Target;
import dev.tocsin.traces.MeasurementSink;
import dev.tocsin.traces.Traces;
import org.jspecify.annotations.Nullable;

/** Reads a file of telemetry as the pipeline reads a topic of the same records: in the file's order, through one mapping. */
final class RecordLines implements Target {
    private final Mapping mapping;
    private final MeasurementSink sink;
    private final Reading reading;
    private final String defaultKey;
    private long line;

    private RecordLines(Mapping mapping, MeasurementSink sink, Reading reading, String defaultKey) {
        this.mapping = mapping;
        this.sink = sink;
        this.reading = reading;
        this.defaultKey = defaultKey;
    }

    static void read(String file, Mapping mapping, MeasurementSink sink, Reading reading) {
        Traces.readRecords(file, new RecordLines(mapping, sink, reading, Traces.defaultKey(file))::take, reading);
    }

    private void take(long number, byte[] json) {
        line = number;
        reading.atLine(line);
        mapping.readJson(json, Mapping.NO_TIMESTAMP, this);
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
